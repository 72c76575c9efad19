import { fold } from '../wording';

/** `model.spots.0`, also as `model.spots[0]` or with stray spaces. */
export function splitPath(written: string): string[] {
  return written
    .replace(/\[(\d+)\]/g, '.$1')
    .split('.')
    .map((step) => step.trim());
}

/** The paths of an axis, which move together where there are several. */
export function splitAxisKey(key: string): string[][] {
  return key.split(',').map(splitPath);
}

export function startsWith(path: readonly string[], prefix: readonly string[]): boolean {
  return prefix.length <= path.length && prefix.every((step, index) => fold(step) === fold(path[index]));
}
