// A point's named outputs, each summarised as its price is.
import {
  firstFew,
  formatCount,
  formatEstimate,
  formatReference,
  inOutputOrder,
  outputOf,
  plural,
  type OutputSummary,
  type PointResult,
  type Warning,
} from '@tailrun/documents';
import { POINT_LIMITS } from '@tailrun/pricing';
import { quote } from '../wording';
import { finiteOrNull, relativeTo } from './moments';
import { chanceError, referenceStatistics, type Reference } from './reference';
import { intervalOf } from './runs';
import type { Sample, Spread } from './sample';
import type { RunTally } from './tally';

const OUTPUTS_NAMED = 5;
/** As shares of a true output: what its reference may err by, and what a default grid may move it by. */
const ALLOWED_ERROR = { exact: 1e-5, stepped: 0.005 };

export function summariseOutputs(
  { outputs }: RunTally,
  references: Reference['outputs'],
): Record<string, OutputSummary> | undefined {
  if (outputs.size === 0) return undefined;
  const summaries = inOutputOrder([...outputs.keys()]).map((name) => {
    const reference = outputOf({ outputs: references }, name);
    return [name, summarise(outputs.get(name) as Sample, reference)] as const;
  });
  return Object.fromEntries(summaries);
}

/** Unlike a price, an output may be exactly 0, as the value at risk of a remote option is. */
function outputSpread(sample: Sample): Spread {
  const isZero = sample.size > 1 && sample.nonZero === 0 && sample.claimsNoError;
  return isZero ? { mean: 0, deviation: 0, stdError: 0 } : sample.spread();
}

function summarise(sample: Sample, truth?: { value: number; method: string }): OutputSummary {
  const spread = outputSpread(sample);
  const [mean, deviation, stdError] = [spread.mean, spread.deviation, spread.stdError].map((figure) =>
    finiteOrNull(figure ?? NaN),
  );
  const interval = mean === null || stdError === null ? null : intervalOf(mean, stdError, sample.size, null);
  return {
    runs: sample.size,
    mean,
    variance: deviation === null ? null : finiteOrNull(deviation * deviation),
    stdError,
    interval: interval?.every(Number.isFinite) ? interval : null,
    cv: relativeTo(mean, deviation),
    relativeError: relativeTo(mean, stdError),
    reference: truth ? { ...truth, ...referenceStatistics(truth.value, sample, spread) } : null,
  };
}

export function outputWarnings({ outputs = {}, runs, discretisationBias }: PointResult, leftOut: number): Warning[] {
  const entries = Object.entries(outputs);
  const partial = entries
    .filter(([, output]) => output.runs < runs)
    .map(([name, output]) => `${quote(name)} is in ${formatCount(output.runs)}`);
  const isExact = discretisationBias === 0;
  const off = entries
    .filter(([, output]) => isOffReference(output, ALLOWED_ERROR[isExact ? 'exact' : 'stepped']))
    .map(
      ([name, { mean, stdError, reference }]) =>
        `${name} is ${formatEstimate(mean, stdError)} against ${formatReference(reference?.value, stdError)}`,
    );

  const warnings = [
    partial.length > 0 && {
      code: 'missing-outputs',
      message: `Of ${plural(runs, 'run')}, ${firstFew(partial, OUTPUTS_NAMED)}. Each mean is over the runs that gave it, which may bias it.`,
    },
    off.length > 0 && {
      code: 'output-off-reference',
      message:
        `Some outputs are further from their reference than chance explains: ${firstFew(off, OUTPUTS_NAMED)}. ` +
        (isExact ? 'Raise estimator.samples.' : 'Raise simulation.steps, or estimator.samples.'),
    },
    leftOut > 0 && {
      code: 'too-many-outputs',
      message: `The runs name more outputs than the limit of ${POINT_LIMITS.outputs}, so ${formatCount(leftOut)} are not summarised. The runs still hold them.`,
    },
  ];
  return warnings.filter((warning) => warning !== false);
}

function isOffReference({ mean, stdError, runs, reference }: OutputSummary, allowed: number): boolean {
  if (mean === null || stdError === null || reference === null) return false;
  return Math.abs(mean - reference.value) > chanceError(stdError, runs) + allowed * Math.abs(reference.value);
}
