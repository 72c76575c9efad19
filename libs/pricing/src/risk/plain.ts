// The risk outputs by plain Monte Carlo: the largest losses of independent paths.
import { column, simd, type Random } from '@tailrun/kernels';
import { independentNormals } from '../sampling/noise';
import { Sampler } from '../sampling/sampler';
import { deriveProblem } from './derived';
import type { Loss, RiskOutcome } from './loss';
import { independentError } from './strata';
import { Tail, type SumError } from './tail';

export function plainRisk(loss: Loss, samples: number, random: Random): RiskOutcome {
  // The tail, and the band below it over which the quantile's slope is measured.
  const tailPaths = samples * loss.tailChance;
  const needed = Math.min(Math.ceil(tailPaths + 8 * Math.sqrt(tailPaths)) + 256, samples);
  const { losses, gains } = largestLosses(loss, samples, needed, random);
  const weights = column(needed).fill(1 / samples);
  const errorOf = (terms: Float64Array): SumError => independentError(terms, samples);
  return new Tail([{ losses, weights, byLevels: false, errorOf }]).outcome(loss.tailChance, { gains, searched: false });
}

function largestLosses(
  loss: Loss,
  samples: number,
  needed: number,
  random: Random,
): { losses: Float64Array; gains: boolean } {
  const sampler = new Sampler({ fine: deriveProblem(loss) }, random);
  const kept = column(2 * needed);
  let [size, floor, gains] = [0, -Infinity, false];
  function keepLargest(): void {
    kept.subarray(0, size).sort().reverse();
    [size, floor] = [needed, kept[needed - 1]];
  }
  sampler.drawWeighted(samples, independentNormals(random), () => {
    const { count, payoff } = sampler.fine;
    gains ||= simd.smallest(count, payoff) < 0;
    for (let i = 0; i < count; i++) {
      if (payoff[i] <= floor && size >= needed) continue;
      kept[size++] = payoff[i];
      if (size === kept.length) keepLargest();
    }
  });
  keepLargest();
  return { losses: kept.subarray(0, needed), gains };
}
