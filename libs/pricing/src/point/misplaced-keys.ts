// A stored point may be passed to `estimate` whole, so unknown keys are let through. These would be silent mistakes.
import type { PointIssue } from '../errors';
import { isRecord } from '../read-fields';

const HOMES = new Map([
  ['samples', 'estimator'],
  ['steps', 'simulation'],
  ['scheme', 'simulation'],
]);
const OPTIONS = ['seed', 'plugins'];
/** By how their misspellings begin. */
const OPTIONAL_SECTIONS = Object.entries({ est: 'estimator', sim: 'simulation' });

export function misplacedKeys(input: unknown, options: object): PointIssue[] {
  if (!isRecord(input)) return [];
  return Object.keys(input).flatMap((key) => {
    const message = adviceOn(key, input, options);
    return message ? { path: [key], message } : [];
  });
}

function adviceOn(key: string, input: object, options: object): string | undefined {
  if (HOMES.has(key)) return `belongs inside ${HOMES.get(key)}`;
  if (OPTIONS.includes(key) && !(key in options)) return `belongs in the second argument: estimate(point, { ${key} })`;
  const meant = OPTIONAL_SECTIONS.find(
    ([start, section]) => key.toLowerCase().startsWith(start) && !(section in input),
  );
  return meant && `is not a section of a point. Did you mean ${meant[1]}?`;
}
