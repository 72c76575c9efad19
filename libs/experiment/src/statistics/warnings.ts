import { formatCount, formatNumber, plural, warningOfRuns, type PointResult, type Warning } from '@tailrun/documents';
import { DEFAULT_ESTIMATOR } from '@tailrun/pricing';
import { hasBlindSpot, largerRuns, samplingAdvice } from './advice';
import { sumOf } from './moments';
import type { RunTally } from './tally';

/** With fewer runs that hit, while others did not, the mean is too skewed for Student's interval. */
const ENOUGH_RUNS_WITH_HITS = 20;
/** Half of the mean in this many runs or more is no longer an accident of a few. */
const ENOUGH_CARRYING_RUNS = 25;

/** Why a point's interval should not be trusted, as far as its runs show that without a reference price. */
export function trustWarnings(point: PointResult, runs: RunTally): Warning[] {
  const warnings = [failedRuns(runs)];
  if (point.runs > 0) {
    warnings.push(
      tooFewHits(point, runs) ??
        unknownSpread(point, runs) ??
        dominantRuns(point, runs) ??
        runsWithoutHits(point, runs),
      mixedEngines(runs),
    );
  }
  return warnings.filter((warning) => warning !== null);
}

function failedRuns({ failed, firstError, price }: RunTally): Warning | null {
  if (failed === 0) return null;
  const cause = firstError ?? 'no cause was recorded';
  return {
    code: 'failed-runs',
    message:
      `${formatCount(failed)} of ${plural(failed + price.size, 'run')} failed, and leaving them out may bias the mean. ` +
      `Mend the cause and retry the experiment. The first failure: ${cause}`,
  };
}

function hitAdvice(point: PointResult, runs: RunTally): string {
  return point.estimator.type === DEFAULT_ESTIMATOR
    ? 'Check that the contract can pay, and raise estimator.samples.'
    : samplingAdvice(point, runs);
}

function tooFewHits(point: PointResult, runs: RunTally): Warning | null {
  const { isKnown, nonZero: runsWithHits } = runs.price;
  if (isKnown) return null;
  if (runsWithHits === 0) {
    const message =
      point.reference?.price === 0 || runs.first?.warnings.some(({ code }) => code === 'cannot-pay')
        ? 'No path paid, and none can: the price is 0. Check the strike and barriers if the contract should pay.'
        : `No path paid in ${plural(point.runs, 'run')}, so the mean of 0 has no error bar and says only that the price is small. ${hitAdvice(point, runs)}`;
    return { code: 'no-hits', message };
  }
  if (runsWithHits === point.runs || runsWithHits >= ENOUGH_RUNS_WITH_HITS) return null;
  return {
    code: 'few-hits',
    message: `Only ${runsWithHits} of ${plural(point.runs, 'run')} saw a paying path, too few to trust the interval. ${hitAdvice(point, runs)}`,
  };
}

function unknownSpread(point: PointResult, { first }: RunTally): Warning | null {
  if (point.stdError !== null) return null;
  if (point.runs > 1) {
    return {
      code: 'no-spread',
      message: `All ${plural(point.runs, 'run')} gave the same estimate by chance, so they show no error bar. Raise runs, or ${largerRuns(point)}.`,
    };
  }
  const ownError =
    !first || first.stdError === null ? '' : ` Its own standard error is ${formatNumber(first.stdError)}.`;
  return { code: 'one-run', message: `One run gives no error bar across runs.${ownError} Use 10 runs or more.` };
}

function dominantRuns(point: PointResult, runs: RunTally): Warning | null {
  // A tenth of the runs cannot hold half of the sum while the cv is under 1, which spares most points the sort.
  if (point.runs < 10 || (point.cv ?? Infinity) < 1) return null;
  const sizes = runs.price.estimates.values().map(Math.abs);
  let uncarried = sumOf(sizes) / 2;
  const ascending = sizes.sort();
  let carrying = 0;
  while (uncarried > 0) uncarried -= ascending[ascending.length - ++carrying];
  if (carrying > point.runs / 10 || carrying >= ENOUGH_CARRYING_RUNS) return null;
  return {
    code: 'dominant-runs',
    message:
      `Half of the mean comes from ${carrying} of ${plural(point.runs, 'run')}, so larger estimates may yet be unseen ` +
      `and the interval too narrow. ${samplingAdvice(point, runs)}`,
  };
}

function runsWithoutHits(point: PointResult, runs: RunTally): Warning | null {
  const count = runs.warnings.get('no-hits')?.runs ?? 0;
  if (count === 0 || hasBlindSpot(runs)) return null;
  return {
    code: 'runs-without-hits',
    message:
      `${formatCount(count)} of ${plural(point.runs, 'run')} saw no paying path. Their zeros rightly count in the mean, ` +
      `and enough others did hit for its interval to hold, but a single run is not to be trusted. ${hitAdvice(point, runs)}`,
  };
}

/** Each run has its own seed, so the runs of two engines are independent, and their spread still gives the error. */
function mixedEngines({ runsByEngine: counts }: RunTally): Warning | null {
  if (counts.size < 2) return null;
  const shares = [...counts].map(([engine, count]) => `${plural(count, 'run')} of engine version ${engine}`);
  return {
    code: 'mixed-engines',
    message:
      `The figures pool ${shares.join(' and ')}, whose variance, cost and bias may differ. ` +
      'For those of the present engine alone, run the experiment file again.',
  };
}

/** The runs' own warnings, one for each code, in the words of the first run that had it. */
export function runWarnings({ warnings, price }: RunTally): Warning[] {
  return [...warnings].map(([code, { message, runs }]) => warningOfRuns({ code, message }, runs, price.size));
}
