import studentCdf from '@stdlib/stats-base-dists-t-cdf';
import type { Comparison, ComparisonEntry, HistoryPoint, Uncertain } from '@tailrun/documents';
import { exp } from '@tailrun/kernels';
import { studentQuantile } from '@tailrun/pricing';
import { errorOf, errorOfDifference, logSpreads, type Sample, type StandardError, type Statistic } from './jackknife';
import { meanOf, ROUNDING } from './moments';

export interface ComparedPoint {
  point: HistoryPoint;
  /** Its runs that gave an estimate. */
  sample: Sample;
  /** The hashes of its model's and contract's plug-ins, if any: another module of the same type is another problem. */
  plugin?: string;
}

/** The chance that a whole comparison of sound estimators calls any difference significant. */
const FALSE_ALARM_CHANCE = 0.05;

/** Sets points with the same model and contract side by side, each against the first of them that has an error bar. */
export function compare(points: readonly ComparedPoint[]): Comparison {
  const byProblem = new Map<string, ComparedPoint[]>();
  for (const compared of points) {
    const { point, plugin } = compared;
    // The `label` of a plug-in may be one of its parameters.
    const problem = JSON.stringify([
      sorted(point.model),
      sorted(point.contract),
      plugin,
      plugin && point.contract.label,
    ]);
    const group = byProblem.get(problem) ?? [];
    group.push(compared);
    byProblem.set(problem, group);
  }
  const groups = [...byProblem.values()].map((group) => {
    const { model, contract } = group[0].point;
    return { model, contract, entries: compareGroup(group) };
  });

  const differences = groups.flatMap(({ entries }) => entries.flatMap(({ difference }) => difference ?? []));
  for (const difference of differences)
    difference.significant = difference.pValue < FALSE_ALARM_CHANCE / differences.length;
  return { groups };
}

function sorted({ label, ...section }: Record<string, unknown>): [string, unknown][] {
  return Object.entries(section).sort(([a], [b]) => (a < b ? -1 : 1));
}

function compareGroup(group: ComparedPoint[]): ComparisonEntry[] {
  const baseline = group.find(({ point }) => point.stdError !== null) ?? group[0];
  const base = spreadsOf(baseline);
  const others = group
    .filter((compared) => compared !== baseline)
    .map((compared) => {
      const own = spreadsOf(compared);
      return {
        point: compared.point,
        cv: own && fromLogarithm(own.cv.value, errorOf(own.cv)),
        varianceRatio: base && own && ratio(base.variance, own.variance),
        speedUp: base && own && ratio(base.work, own.work),
        difference: differenceOfMeans(baseline, compared),
      };
    });
  const cv = base && fromLogarithm(base.cv.value, errorOf(base.cv));
  return [{ point: baseline.point, cv, varianceRatio: null, speedUp: null, difference: null }, ...others];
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
