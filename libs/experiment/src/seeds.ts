import { hash } from 'node:crypto';

export interface Seeding {
  seed: number;
  commonRandomNumbers: boolean;
}

/** A point's identity in 64 hex digits, from its canonical form. */
export function pointKey(canonicalForm: string): string {
  return hash('sha256', canonicalForm);
}

/** Points with the same reuse key have the same runs. `extras` is what a point holds beside what its key covers. */
export function reuseKey(
  engine: string,
  { key, extras }: { key: string; extras: string },
  { seed, commonRandomNumbers }: Seeding,
): string {
  return hash('sha256', [engine, key + extras, seed, commonRandomNumbers].join('/'), 'base64url');
}

/**
 * The seed of one run: a whole number below 2⁵³ that depends on nothing but these arguments.
 * Stored runs are reused by their seed, so this hash belongs to the engine version.
 */
export function runSeed({ seed, commonRandomNumbers }: Seeding, key: string, run: number): number {
  const digest = hash('sha256', `${seed}/${commonRandomNumbers ? '' : key}/${run}`);
  // 13 hex digits give 52 bits, and the next gives one more.
  return parseInt(digest.slice(0, 13), 16) * 2 + (parseInt(digest[13], 16) >> 3);
}
