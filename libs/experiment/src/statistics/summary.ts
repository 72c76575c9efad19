import type { PointResult } from '@tailrun/documents';
import type { Point } from '@tailrun/pricing';
import { biasOf, biasWarnings } from './bias';
import { finiteOrNull, meanOf, momentsOf, quantileOf, relativeTo, sumOf } from './moments';
import { outputWarnings, summariseOutputs } from './outputs';
import { processorsOf, processorWarnings } from './processors';
import { OWN_REFERENCE, referenceStatistics, referenceWarnings, type Reference } from './reference';
import { hasEstimate, intervalOf, spreadOf, type RunOutcome } from './runs';
import { runWarnings, trustWarnings } from './warnings';
import { targetWarnings, type RunsSpec } from './waves';

export interface SummaryOptions {
  /** From `referencePrice`, which is too slow to be called here. */
  reference?: Reference | null;
  /** The experiment's `runs`: a precision target that was missed gives a warning. */
  target?: RunsSpec;
}

/** Everything that is reported about a point, from its runs so far in index order, failed ones included. */
export function summarisePoint(
  { index, parameters, point }: { index: number; parameters: Record<string, unknown>; point: Point },
  outcomes: readonly RunOutcome[],
  { reference: builtIn, target }: SummaryOptions = {},
): PointResult {
  const reference = point.reference === undefined ? builtIn : { price: point.reference, method: OWN_REFERENCE };
  const runs = outcomes.filter(hasEstimate);
  const spread = spreadOf(runs);
  const { mean, deviation, stdError } = spread;
  const cv = relativeTo(mean, deviation);
  const bias = biasOf(runs);
  const discretisationBias = bias?.size ?? null;
  const cpuSeconds = cpuStatistics(runs);
  const named = summariseOutputs(runs, builtIn?.outputs);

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
    runs: runs.length,
    failed: outcomes.length - runs.length,
    reused: runs.filter((run) => run.reused).length,
    mean,
    variance: deviation === null ? null : finiteOrNull(deviation * deviation),
    stdError,
    interval: mean === null || stdError === null ? null : intervalOf(mean, stdError, runs.length, discretisationBias),
    discretisationBias,
    cv,
    relativeError: relativeTo(mean, stdError),
    probability: probabilityStatistics(runs),
    cpuSeconds,
    pathSteps: meanOrNull(runs.map((run) => run.pathSteps)),
    workVariance: cv === null || cpuSeconds.mean === null ? null : finiteOrNull(cv * cv * cpuSeconds.mean),
    reference: reference
      ? { price: reference.price, method: reference.method, ...referenceStatistics(reference.price, runs, spread) }
      : null,
    ...(named && { outputs: named.outputs }),
    warnings: [],
  };

  const warnings = [
    ...trustWarnings(result, outcomes),
    ...referenceWarnings(result, runs),
    ...(typeof target === 'object' ? targetWarnings(target, result) : []),
    ...biasWarnings(bias, mean, target),
    ...(named ? outputWarnings(result, named.leftOut) : []),
    ...processorWarnings([result]),
  ];
  // What the point says about itself replaces what its runs said under the same code.
  const said = new Set(['no-hits', ...warnings.map(({ code }) => code)]);
  result.warnings = [...warnings, ...runWarnings(runs).filter(({ code }) => !said.has(code))];
  return result;
}

function isNumber(value: number | null): value is number {
  return value !== null;
}

/** Unknown for one run is unknown for all: a mean over the others would describe a different sample. */
function meanOrNull(values: (number | null)[]): number | null {
  return values.length > 0 && values.every(isNumber) ? meanOf(values) : null;
}

function probabilityStatistics(runs: readonly RunOutcome[]): PointResult['probability'] {
  const probabilities = runs.map((run) => run.probability);
  if (runs.length === 0 || !probabilities.every(isNumber)) return { mean: null, cv: null };
  const { mean, deviation } = momentsOf(probabilities);
  return { mean, cv: relativeTo(mean, deviation) };
}

function cpuStatistics(runs: readonly RunOutcome[]): PointResult['cpuSeconds'] {
  const seconds = runs.map((run) => run.cpuSeconds).filter(isNumber);
  if (seconds.length === 0) return { total: 0, mean: null, median: null, p95: null };
  const sorted = new Float64Array(seconds).sort();
  const total = sumOf(seconds);
  return {
    total,
    mean: total / seconds.length,
    median: quantileOf(sorted, 0.5),
    p95: quantileOf(sorted, 0.95),
    ...processorsOf(runs),
  };
}
