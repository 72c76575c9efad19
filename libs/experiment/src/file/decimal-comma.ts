// Inside YAML's brackets a comma separates values, so 0,2 would silently become 0 and 2.

/** Whether a value and the valueless key after it are the halves of one number, as in `{ rate: 0,2 }`. */
export function isDecimalComma(value: string, nextKey: string): boolean {
  return /^[+-]?[\d.,]{1,30}$/.test(value) && /^\d[\d.]{0,30}(e[+-]?\d+)?\s?%?$/i.test(nextKey);
}

/**
 * Whether a list of numbers such as `[0,1, 0,2]` or `[100,000]` has commas within its numbers. `[80,120]` has not:
 * it takes a mix of commas with and without a space after them, or digits that no whole number starts with.
 */
export function listHasDecimalCommas(written: string): boolean {
  if (!/^\[[\d\s,.%e+-]*\]$/i.test(written)) return false;
  if (/\d,0\d/.test(written)) return true;
  const groups = written
    .slice(1, -1)
    .trim()
    .split(/, +(?=\S)/);
  const joined = groups.filter((group) => /\d,\d/.test(group));
  return groups.length > 1 && joined.length > 0 && joined.every((group) => /^[+-]?\d+,\d+(e[+-]?\d+|%)?$/i.test(group));
}
