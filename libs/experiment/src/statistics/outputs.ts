// A point's named outputs, each summarised as its price is.
import {
  formatCount,
  formatNumber,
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
import { intervalOf, spreadOf, type Estimate, type RunOutcome, type Spread } from './runs';

const OUTPUTS_NAMED = 5;
/** As shares of a true output: what its reference may err by, and what a default grid may move it by. */
const ALLOWED_ERROR = { exact: 1e-5, stepped: 0.005 };

/** The runs' estimates of each output, by name. A run that lacks an output is left out of its list. */
export function estimatesByOutput(runs: readonly Pick<RunOutcome, 'outputs'>[]): Map<string, Estimate[]> {
  const byName = new Map<string, Estimate[]>();
  for (const { outputs } of runs) {
    if (!outputs) continue;
    for (const [name, estimate] of Object.entries(outputs)) {
      const estimates = byName.get(name) ?? [];
      byName.set(name, estimates);
      estimates.push(estimate);
    }
  }
  return byName;
}

/** Unlike a price, an output may be exactly 0, as the value at risk of a remote option is. */
export function outputSpread(estimates: readonly Estimate[]): Spread {
  const isZero = estimates.length > 1 && estimates.every(({ estimate, stdError }) => estimate === 0 && stdError === 0);
  return isZero ? { mean: 0, deviation: 0, stdError: 0 } : spreadOf(estimates);
}

/** `runs` are those that gave a price. */
export function summariseOutputs(
  runs: readonly RunOutcome[],
  references: Reference['outputs'],
): { outputs: Record<string, OutputSummary>; leftOut: number } | undefined {
  const byName = estimatesByOutput(runs);
  if (byName.size === 0) return undefined;
  const names = inOutputOrder([...byName.keys()].slice(0, POINT_LIMITS.outputs));
  const summaries = names.map((name) => {
    const reference = outputOf({ outputs: references }, name);
    return [name, summarise(byName.get(name) ?? [], reference)] as const;
  });
  return { outputs: Object.fromEntries(summaries), leftOut: byName.size - names.length };
}

function summarise(estimates: readonly Estimate[], truth?: { value: number; method: string }): OutputSummary {
  const spread = outputSpread(estimates);
  const [mean, deviation, stdError] = [spread.mean, spread.deviation, spread.stdError].map((figure) =>
    finiteOrNull(figure ?? NaN),
  );
  const interval = mean === null || stdError === null ? null : intervalOf(mean, stdError, estimates.length, null);
  return {
    runs: estimates.length,
    mean,
    variance: deviation === null ? null : finiteOrNull(deviation * deviation),
    stdError,
    interval: interval?.every(Number.isFinite) ? interval : null,
    cv: relativeTo(mean, deviation),
    relativeError: relativeTo(mean, stdError),
    reference: truth ? { ...truth, ...referenceStatistics(truth.value, estimates, spread) } : null,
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
      ([name, { mean, reference }]) =>
        `${name} is ${formatNumber(mean, 6)} against ${formatNumber(reference?.value, 6)}`,
    );

  const warnings = [
    partial.length > 0 && {
      code: 'missing-outputs',
      message: `Of ${plural(runs, 'run')}, ${listed(partial)}. Each mean is over the runs that gave it, which may bias it.`,
    },
    off.length > 0 && {
      code: 'output-off-reference',
      message:
        `Some outputs are further from their reference than chance explains: ${listed(off)}. ` +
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

function listed(items: readonly string[]): string {
  const more = items.length - OUTPUTS_NAMED;
  return items.slice(0, OUTPUTS_NAMED).join(', ') + (more > 0 ? `, and likewise ${formatCount(more)} more` : '');
}
