import type { PointIssue } from './errors';

/** Checks that a list has one entry for each asset. */
export function checkPerAsset(field: string, list: readonly unknown[] | undefined, assets: number): PointIssue[] {
  if (list === undefined || list.length === assets) return [];
  return [
    { path: [field], message: `needs one value for each of the model's ${assets} asset(s), but has ${list.length}` },
  ];
}
