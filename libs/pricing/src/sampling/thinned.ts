const MOST_ENTRIES = 64;

/** Evenly spaced entries of a long list, with its first and last. Diagnostics are stored with every run. */
export function thinned<Entry>(list: readonly Entry[]): Entry[] {
  if (list.length <= MOST_ENTRIES) return [...list];
  return Array.from({ length: MOST_ENTRIES }, (_, i) => list[Math.round((i * (list.length - 1)) / (MOST_ENTRIES - 1))]);
}
