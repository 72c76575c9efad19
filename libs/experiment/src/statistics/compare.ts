import studentCdf from '@stdlib/stats-base-dists-t-cdf';
import {
  doubtsAbout,
  groupBy,
  outputNames,
  outputOf,
  pointAsOutput,
  RISK_OUTPUTS,
  type Comparison,
  type ComparisonEntry,
  type ComparisonGroup,
  type HistoryPoint,
  type Uncertain,
} from '@tailrun/documents';
import { exp } from '@tailrun/kernels';
import { studentQuantile } from '@tailrun/pricing';
import { baselineChooser, type BaselineChooser } from './baseline';
import { errorOf, errorOfDifference, logSpreads, type Sample, type StandardError, type Statistic } from './jackknife';
import { meanOf, ROUNDING } from './moments';
import { processorWarnings } from './processors';
import type { RunOutcome } from './runs';

export interface ComparedPoint {
  point: HistoryPoint;
  /** Where `point` has an output in the place of its price: the point as it is, with that output alone. */
  shown?: HistoryPoint;
  /** Its runs that gave an estimate. */
  sample: Sample & { outputs?: readonly RunOutcome['outputs'][] | null };
  /** The hashes of its model's and contract's plug-ins, if any: another module of the same type is another problem. */
  plugin?: string;
}

/** The chance that a whole comparison of sound estimators calls any difference significant. */
const FALSE_ALARM_CHANCE = 0.05;

/** Sets points with the same model and contract side by side. `baseline` is an estimator's type or label. */
export function compare(points: readonly ComparedPoint[], baseline?: string): Comparison {
  const problems = groupBy(points, ({ point, plugin }) =>
    // The `label` of a plug-in may be one of its parameters.
    JSON.stringify([sorted(point.model), sorted(point.contract), plugin, plugin && point.contract.label]),
  );
  // A point that stands alone is compared with nothing, so its estimator should not be the usual baseline.
  const sharedFirst = problems.toSorted((a, b) => Number(a.length === 1) - Number(b.length === 1));
  const choose = baselineChooser(
    sharedFirst.flat().map(({ point }) => point),
    baseline,
  );
  const groups = problems.flatMap(byRisk).map(({ members, ...apart }) => groupOf(members, apart, choose));
  const outputGroups = problems.flatMap((problem) => compareOutputs(problem, choose));

  // Prices are judged by themselves, so that asking for outputs changes no verdict on them.
  for (const judged of [groups, outputGroups]) {
    const differences = judged.flatMap(({ entries }) => entries.flatMap(({ difference }) => difference ?? []));
    for (const difference of differences)
      difference.significant = difference.pValue < FALSE_ALARM_CHANCE / differences.length;
  }
  return { groups, ...(outputGroups.length > 0 && { outputGroups }) };
}

function groupOf(
  members: ComparedPoint[],
  apart: Pick<ComparisonGroup, 'risk' | 'output'>,
  choose: BaselineChooser,
): ComparisonGroup {
  const { model, contract } = members[0].point;
  const points = members.map(({ point }) => point);
  const { position, ...named } = choose(points, apart.output);
  const entries = compareWith(members[position], members.toSpliced(position, 1), apart.output);
  const warnings = processorWarnings(points);
  return { model, contract, ...apart, ...named, entries, ...(warnings.length > 0 && { warnings }) };
}

/** A sweep of `risk` repeats every price, so each of its values gets a group. */
function byRisk(members: ComparedPoint[]): ({ members: ComparedPoint[] } & Pick<ComparisonGroup, 'risk'>)[] {
  const parts = groupBy(members, ({ point }) => JSON.stringify(sorted(point.risk ?? {})));
  if (parts.filter(([{ point }]) => point.risk).length < 2) return [{ members }];
  return parts.map((part) => ({ members: part, risk: part[0].point.risk }));
}

function compareOutputs(problem: ComparedPoint[], choose: BaselineChooser): (ComparisonGroup & { output: string })[] {
  if (problem.length < 2) return [];
  return outputNames(problem.map(({ point }) => point)).flatMap((output) => {
    const having = problem.filter(({ point }) => outputOf(point, output)).map((compared) => asOutput(compared, output));
    return byRisk(having)
      .filter(({ members }) => members.length > 1)
      .map(({ members, risk = RISK_OUTPUTS.includes(output) ? members[0].point.risk : undefined }) => ({
        output,
        ...groupOf(members, { output, ...(risk && { risk }) }, choose),
      }));
  });
}

function asOutput({ point, sample }: ComparedPoint, name: string): ComparedPoint {
  const given = sample.seeds.flatMap((_, run) => (outputOf({ outputs: sample.outputs?.[run] }, name) ? run : []));
  return {
    point: pointAsOutput(point, name),
    shown: {
      ...point,
      outputs: Object.fromEntries(Object.entries(point.outputs ?? {}).filter(([other]) => other === name)),
    },
    sample: {
      seeds: given.map((run) => sample.seeds[run]),
      estimates: given.flatMap((run) => sample.outputs?.[run]?.[name].estimate ?? []),
      cpuSeconds: given.map((run) => sample.cpuSeconds[run]),
    },
  };
}

function sorted({ label, ...section }: Record<string, unknown>): [string, unknown][] {
  return Object.entries(section).sort(([a], [b]) => (a < b ? -1 : 1));
}

function compareWith(baseline: ComparedPoint, others: ComparedPoint[], output?: string): ComparisonEntry[] {
  const base = spreadsOf(baseline);
  const isBaseTrusted = doubtsAbout(baseline.point, output).length === 0;
  return [baseline, ...others].map((compared) => {
    const isOther = compared !== baseline;
    const own = isOther ? spreadsOf(compared) : base;
    const doubts = doubtsAbout(compared.point, output);
    // The test rests on both error bars, and one that is too narrow would convict a sound estimator.
    const isTestable = isOther && isBaseTrusted && doubts.length === 0;
    return {
      point: compared.shown ?? compared.point,
      cv: own && fromLogarithm(own.cv.value, errorOf(own.cv)),
      varianceRatio: isOther ? base && own && ratio(base.variance, own.variance) : null,
      speedUp: isOther ? base && own && ratio(base.work, own.work) : null,
      difference: isTestable ? differenceOfMeans(baseline, compared) : null,
      ...(doubts.length > 0 && { doubts }),
    };
  });
}

function spreadsOf({ point, sample }: ComparedPoint): ReturnType<typeof logSpreads> {
  return point.stdError ? logSpreads(sample) : null;
}

function ratio(logNumerator: Statistic, logDenominator: Statistic): Uncertain {
  return fromLogarithm(logNumerator.value - logDenominator.value, errorOfDifference(logDenominator, logNumerator));
}

function fromLogarithm(logarithm: number, { stdError, degreesOfFreedom }: StandardError): Uncertain {
  if (!Number.isFinite(logarithm + stdError)) return null;
  const halfWidth = studentQuantile(0.975, Math.max(1, Math.round(degreesOfFreedom))) * stdError;
  const high = exp(logarithm + halfWidth);
  return Number.isFinite(high) ? { value: exp(logarithm), interval: [exp(logarithm - halfWidth), high] } : null;
}

function differenceOfMeans(baseline: ComparedPoint, other: ComparedPoint): ComparisonEntry['difference'] {
  const known = ({ point, sample }: ComparedPoint): boolean => point.stdError !== null && sample.seeds.length > 1;
  if (!known(baseline) || !known(other)) return null;
  const [a, b] = [baseline, other].map(({ sample: { seeds, estimates } }) => ({
    value: meanOf(estimates),
    seeds,
    pseudoValues: estimates,
  }));
  const value = b.value - a.value;
  const { stdError, degreesOfFreedom, paired } = errorOfDifference(a, b);
  const onlyRounding = Math.abs(value) <= ROUNDING * Math.abs(a.value);
  const pValue = onlyRounding ? 1 : stdError === 0 ? 0 : 2 * studentCdf(-Math.abs(value) / stdError, degreesOfFreedom);
  return { value, stdError, pValue, paired, significant: false };
}
