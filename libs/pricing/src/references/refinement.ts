// Chooses the resolution of a walk, and says how far to trust the result.
import { exp, normalCdf } from '@tailrun/kernels';
import { isAccurate, TOLERANCE, type Bounded } from './bounded';
import { logGrowth, type Gaussian } from './gaussian';
import type { Interval, Payoff } from './payoff';
import { Walk } from './walk';

const ORDERS = [18, 22, 32, 48, 72];
/** The first serves prices down to about 1e-5 of the spot; beyond the last the normal density underflows. */
const REACHES = [8, 9.5, 13, 19, 39];
/** Multiply-adds for one walk: about a fifth of a second. */
const MAX_WORK = 1e8;

export interface WalkProblem {
  payoff: Payoff;
  law: Gaussian;
  dates: number;
  /** The bounds that most dates share. */
  corridor: Interval;
}

/** Later dates cost no less than earlier ones, as a rule, so a walk that is too long can be given up at its start. */
export function isTooSlow(walk: Walk, date: number): boolean {
  return walk.work > MAX_WORK * Math.min(1, 0.05 + date / walk.dates);
}

/** Widens the walk until what it leaves out is negligible, then adds nodes until the result stops changing. */
export function refine(problem: WalkProblem, evaluate: (walk: Walk) => Bounded | null): Bounded | null {
  const { law, dates, corridor } = problem;
  for (const reach of REACHES) {
    let coarse = evaluate(new Walk(law, dates, corridor, { order: ORDERS[0], reach }));
    if (!coarse) return null;
    const leftOut = mostLeftOut(problem, reach);
    if (leftOut > (TOLERANCE / 2) * coarse.value) continue;

    for (const order of ORDERS.slice(1)) {
      const fine = evaluate(new Walk(law, dates, corridor, { order, reach }));
      if (!fine) return null;
      const unsettled = Math.abs(fine.value - coarse.value);
      const result = {
        value: fine.value,
        error: fine.error + leftOut + unsettled + nodeRounding(problem) * fine.value,
      };
      if (isAccurate(result)) return result;
      coarse = fine;
    }
    return null;
  }
  return null;
}

/** At each date, a path may be lost by its step or by its position, upwards or downwards. */
function mostLeftOut({ payoff, law, dates }: WalkProblem, reach: number): number {
  const payoffSize = Math.abs(payoff.asset) * exp(Math.max(0, logGrowth(law))) + Math.abs(payoff.cash);
  return 4 * dates * normalCdf(-reach) * payoffSize;
}

/** The share of the mass that rounded node positions may add or lose. It matters when the drift dwarfs the noise. */
function nodeRounding({ law, dates }: WalkProblem): number {
  return dates * Number.EPSILON * Math.sqrt(dates) * (1 + Math.abs(law.mean) / law.deviation);
}
