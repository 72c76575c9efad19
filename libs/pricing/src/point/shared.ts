// The points of a book have one market between them, and reading its curves again for each would take most of the time.
// A caller's objects may change between two calls, so only those that are declared shared are remembered.

/** A model is built for each maturity, and a sweep may have as many of those as points. */
const MOST_RESULTS = 1000;

const remembered = new WeakMap<object, Map<unknown, unknown>>();

/** Promises that a section will never change. */
export function shareSection<Value extends object>(section: Value): Value {
  if (!remembered.has(section)) remembered.set(section, new Map());
  return section;
}

/** Derives something from a shared section once for each `key`, and shares that in turn. Undefined is not kept. */
export function onceIfShared<Result>(section: object, key: unknown, derive: () => Result): Result {
  const results = remembered.get(section);
  const result = (results?.get(key) as Result | undefined) ?? derive();
  if (!results || result === undefined) return result;
  if (results.size < MOST_RESULTS) results.set(key, result);
  return typeof result === 'object' && result !== null ? shareSection(result) : result;
}
