import { z } from 'zod';
import * as field from '../fields';
import type { OutputOutcome } from '../outputs';
import type { Problem } from '../problem/problem';
import type { Warning } from '../warning';

export const riskSchema = z.strictObject({
  level: field.share.default(0.99).describe('The chance that the loss is at most the value at risk'),
  position: z.enum(['short', 'long']).default('short').describe('A short position loses the discounted payoff'),
  drift: field.rate.optional().describe("The spots' expected growth per year. The default is the risk-neutral one"),
});
export type Risk = z.output<typeof riskSchema>;

/** What a position loses on a path, and how far into the tail of that to look. */
export interface Loss {
  /** Under `risk.drift`, if there is one. */
  problem: Problem;
  /** The loss is the discounted payoff times this. */
  sign: 1 | -1;
  /** 1 − level. */
  tailChance: number;
}

export interface RiskOutcome {
  outputs: { valueAtRisk: OutputOutcome; expectedShortfall: OutputOutcome };
  diagnostics: Record<string, unknown>;
  warnings: Warning[];
}

export function lossOf(problem: Problem, { level, position }: Risk): Loss {
  return { problem, sign: (position === 'short') === problem.contract.notional >= 0 ? 1 : -1, tailChance: 1 - level };
}
