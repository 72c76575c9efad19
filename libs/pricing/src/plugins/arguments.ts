// Checks of what a plug-in estimator passes to its problem and its random stream.
import { describe } from './failure';

export function checkCount(name: string, count: number): number {
  if (Number.isSafeInteger(count) && count >= 0) return count;
  throw new RangeError(`${name} takes a whole number, not ${describe(count)}`);
}

/** Returns its length. */
export function checkList(name: string, list: ArrayLike<number>): number {
  if (Array.isArray(list) || ArrayBuffer.isView(list)) return list.length;
  throw new TypeError(`${name} takes a list of numbers, not ${describe(list)}`);
}

export function checkIndex(name: string, index: number, count: number): void {
  if (Number.isInteger(index) && index >= 0 && index < count) return;
  throw new RangeError(`there is no ${name} ${describe(index)} among ${count}, counted from 0`);
}
