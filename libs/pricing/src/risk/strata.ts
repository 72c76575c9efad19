// The errors of the ways in which a stratum is drawn, and how strata are cut to fit together.
import { Moments } from '../sampling/moments';
import { FEW_PATHS } from '../sampling/tally';
import type { Stratum, SumError } from './tail';

/** Of a sum over `count` independent terms, of which those that are not listed are 0. */
export function independentError(terms: Float64Array, count: number): SumError {
  const moments = new Moments();
  for (const term of terms) moments.add(term);
  moments.addZeros(count - terms.length);
  const { stdError, effectiveCount } = moments;
  return {
    stdError: count * stdError,
    degreesOfFreedom: effectiveCount || count,
    effectiveCount,
    isSkewed: effectiveCount < FEW_PATHS,
  };
}

/** Of a sum whose terms fall into independent groups, such as randomisations or lines of descent. */
export function groupedError(terms: Float64Array, groupOf: ArrayLike<number>, groups: number): SumError {
  const totals = new Float64Array(groups);
  for (let i = 0; i < terms.length; i++) totals[groupOf[i]] += terms[i];
  return independentError(totals, groups);
}

/** Keeps the losses above `floor` and up to `ceiling`. */
export function restricted(stratum: Stratum, floor: number, ceiling = Infinity): Stratum {
  const { losses } = stratum;
  const weights = Float64Array.from(stratum.weights);
  for (let i = 0; i < weights.length; i++) if (losses[i] <= floor || losses[i] > ceiling) weights[i] = 0;
  return { ...stratum, weights };
}

export function chanceOf({ weights }: Stratum): number {
  let chance = 0;
  for (let i = 0; i < weights.length; i++) chance += weights[i];
  return chance;
}
