import type { Contract, Model } from '@tailrun/pricing';
import calibrated from './calibrated-cases.json' with { type: 'json' };
import cases from './reference-cases.json' with { type: 'json' };

/** A contract whose true price is known. */
export interface ReferenceCase {
  id: string;
  model: Model;
  contract: Contract;
  price: number;
  /** Absolute. */
  uncertainty: number;
  method: string;
  /** A paper's figure for the same contract. Where it disagrees with `price`, `price` is right. */
  published?: { source: string; value: number; note: string; cv?: number; relativeError?: number; samples?: number };
}

export const referenceCases = cases as readonly ReferenceCase[];

/** Drawn at random, with parameters like those fitted to markets. An id up to its last `-` names its family. */
export const calibratedCases = calibrated as readonly ReferenceCase[];

export function referenceCase(id: string): ReferenceCase {
  const found = [...referenceCases, ...calibratedCases].find((candidate) => candidate.id === id);
  if (!found) throw new Error(`No reference case has the id "${id}".`);
  return found;
}
