import type { PointInput } from '@tailrun/pricing';
import cases from './outputs-cases.json' with { type: 'json' };

/** A point that asks for Greeks or for risk, with the true value of each output. */
export interface OutputsCase extends PointInput {
  id: string;
  outputs: Record<string, number>;
}

export const outputsCases = cases as unknown as readonly OutputsCase[];
