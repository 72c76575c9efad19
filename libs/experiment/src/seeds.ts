import { hash } from 'node:crypto';

export interface Seeding {
  seed: number;
  commonRandomNumbers: boolean;
}

/** A point's identity in 64 hex digits, from its canonical form. */
export function pointKey(canonicalForm: string): string {
  return hash('sha256', canonicalForm);
}

/**
 * The seed of one run: a whole number below 2⁵³ that depends on nothing but these arguments.
 * Stored runs are reused by their seed, so this hash belongs to the engine version.
 */
export function runSeed({ seed, commonRandomNumbers }: Seeding, key: string, run: number): number {
  const digest = hash('sha256', `${seed}/${commonRandomNumbers ? '' : key}/${run}`);
  const high21 = parseInt(digest.slice(0, 6), 16) >>> 3;
  const low32 = parseInt(digest.slice(6, 14), 16);
  return high21 * 0x1_0000_0000 + low32;
}
