import type { PointResult } from '@tailrun/documents';
import type { Point } from '@tailrun/pricing';
import { biasOf, biasWarnings } from './bias';
import type { Column } from './column';
import { finiteOrNull, quantileOf, relativeTo, sumOf } from './moments';
import { outputWarnings, summariseOutputs } from './outputs';
import { processorsOf, processorWarnings } from './processors';
import { OWN_REFERENCE, referenceStatistics, referenceWarnings, type Reference } from './reference';
import { intervalOf, type RunOutcome } from './runs';
import { RunTally } from './tally';
import { runWarnings, trustWarnings } from './warnings';
import { targetWarnings, type RunsSpec } from './waves';

export interface SummaryOptions {
  /** From `referencePrice`, which is too slow to be called here. */
  reference?: Reference | null;
  /** The experiment's `runs`: a precision target that was missed gives a warning. */
  target?: RunsSpec;
}

interface Subject {
  index: number;
  parameters: Record<string, unknown>;
  point: Point;
}

export interface Summariser {
  /** Takes the point's runs in index order, failed ones included. */
  add(run: RunOutcome): void;
  /** Everything that is reported about the point. It is called once, after the last run. */
  finish(): PointResult;
}

export function startSummary(subject: Subject, expectedRuns: number, options: SummaryOptions = {}): Summariser {
  const { reference } = options;
  const truth = { price: subject.point.reference ?? reference?.price, outputs: reference?.outputs };
  const tally = new RunTally(expectedRuns, truth);
  return {
    add: (run) => tally.add(run),
    finish() {
      const summary = summaryOf(subject, tally, options);
      tally.release();
      return summary;
    },
  };
}

/** For runs that are all at hand. */
export function summarisePoint(subject: Subject, runs: readonly RunOutcome[], options?: SummaryOptions): PointResult {
  const summariser = startSummary(subject, runs.length, options);
  for (const run of runs) summariser.add(run);
  return summariser.finish();
}

function summaryOf(
  { index, parameters, point }: Subject,
  runs: RunTally,
  { reference: builtIn, target }: SummaryOptions,
): PointResult {
  const reference = point.reference === undefined ? builtIn : { price: point.reference, method: OWN_REFERENCE };
  const { price } = runs;
  const spread = price.spread();
  const { mean, deviation, stdError } = spread;
  const cv = relativeTo(mean, deviation);
  const bias = biasOf(runs);
  const discretisationBias = bias?.size ?? null;
  const cpuSeconds = { ...cpuStatistics(runs.figures.cpuSeconds), ...processorsOf(runs) };
  const outputs = summariseOutputs(runs, builtIn?.outputs);

  const result: PointResult = {
    index,
    ...(point.label !== undefined && { label: point.label }),
    parameters,
    model: { ...point.model },
    contract: { ...point.contract },
    estimator: { ...point.estimator },
    simulation: { ...point.simulation },
    ...(point.greeks && { greeks: point.greeks }),
    ...(point.risk && { risk: point.risk }),
    runs: price.size,
    failed: runs.failed,
    reused: runs.reused,
    mean,
    variance: deviation === null ? null : finiteOrNull(deviation * deviation),
    stdError,
    interval: mean === null || stdError === null ? null : intervalOf(mean, stdError, price.size, discretisationBias),
    discretisationBias,
    cv,
    relativeError: relativeTo(mean, stdError),
    probability: probabilityStatistics(runs),
    cpuSeconds,
    pathSteps: runs.momentsOf('pathSteps')?.mean ?? null,
    workVariance: cv === null || cpuSeconds.mean === null ? null : finiteOrNull(cv * cv * cpuSeconds.mean),
    reference: reference
      ? { price: reference.price, method: reference.method, ...referenceStatistics(reference.price, price, spread) }
      : null,
    ...(outputs && { outputs }),
    warnings: [],
  };

  const warnings = [
    ...trustWarnings(result, runs),
    ...referenceWarnings(result, runs),
    ...(typeof target === 'object' ? targetWarnings(target, result) : []),
    ...biasWarnings(bias, mean, target),
    ...(outputs ? outputWarnings(result, runs.outputsOverLimit.size) : []),
    ...processorWarnings([result]),
  ];
  // What the point says about itself replaces what its runs said under the same code.
  const said = new Set(['no-hits', ...warnings.map(({ code }) => code)]);
  result.warnings = [...warnings, ...runWarnings(runs).filter(({ code }) => !said.has(code))];
  return result;
}

function probabilityStatistics(runs: RunTally): PointResult['probability'] {
  const moments = runs.momentsOf('probability');
  return moments ? { mean: moments.mean, cv: relativeTo(moments.mean, moments.deviation) } : { mean: null, cv: null };
}

/** Sorts the column. */
function cpuStatistics(column: Column): PointResult['cpuSeconds'] {
  if (column.length === 0) return { total: 0, mean: null, median: null, p95: null };
  const seconds = column.values();
  const total = sumOf(seconds);
  seconds.sort();
  return { total, mean: total / seconds.length, median: quantileOf(seconds, 0.5), p95: quantileOf(seconds, 0.95) };
}
