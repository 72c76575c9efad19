import { formatPercent, type Warning } from '@tailrun/documents';
import { studentQuantile } from '@tailrun/pricing';
import { relativeTo } from './moments';
import type { RunTally } from './tally';
import type { RunsSpec } from './waves';

/** A bias beyond this share of the price is worth a warning, whatever the precision asked for. */
const TOLERATED_BIAS = 0.005;
const CONFIDENCE = 0.995;

export interface Bias {
  size: number;
  /** Whether it stands clear of the noise in the runs' estimates of it. */
  evident: boolean;
}

/** The runs' estimates are signed, so that their noise cancels. */
export function biasOf(runs: RunTally): Bias | null {
  const moments = runs.momentsOf('discretisationBias');
  if (!moments) return null;
  const { mean, deviation } = moments;
  const count = runs.price.size;
  const size = Math.abs(mean);
  if (size === 0 || deviation === null) return { size, evident: false };
  return { size, evident: size > (studentQuantile(CONFIDENCE, count - 1) * deviation) / Math.sqrt(count) };
}

export function biasWarnings(bias: Bias | null, mean: number | null, target: RunsSpec | undefined): Warning[] {
  const share = bias?.evident ? relativeTo(mean, bias.size) : null;
  if (share === null) return [];
  const finding = `The discretisation bias is about ${formatPercent(share)} of the price`;
  const advice = 'and more runs will not reduce it. Raise simulation.steps, or lower the tolerance if there is one.';
  if (typeof target === 'object' && target.output === undefined && share > target.relativeError) {
    return [
      {
        code: 'bias-above-target',
        message: `${finding}, more than the target of ${formatPercent(target.relativeError)}, ${advice}`,
      },
    ];
  }
  return share > TOLERATED_BIAS ? [{ code: 'discretisation-bias', message: `${finding}, ${advice}` }] : [];
}
