// optimised-is and mlmc-is beside the figures of their thesis.
import { estimate, type PointInput, type RunEstimate } from '@tailrun/pricing';
import { referenceCase } from '@tailrun/testing';
import { printTable, printTargets } from '../harness/report';
import type { SuiteOptions } from '../harness/suite';
import { average, percentile } from '../harness/timing';

type Estimator = PointInput['estimator'];
type Simulation = PointInput['simulation'];

const DIGITAL = 'isml-digital-put-s100-k50';
const DOWN_AND_IN = 'isml-down-in-k100-b70';
const EULER_16: Simulation = { scheme: 'euler', steps: 16 };
const MILSTEIN_32: Simulation = { scheme: 'milstein', steps: 32 };

function runsOf(id: string, estimator: Estimator, simulation: Simulation, seeds: number): RunEstimate[] {
  const { model, contract } = referenceCase(id);
  return Array.from({ length: seeds }, (_, index) =>
    estimate({ model, contract, estimator, simulation }, { seed: index + 1 }),
  );
}

function measureVariance(quick: boolean): void {
  const [seeds, samples] = quick ? [3, 100_000] : [20, 500_000];
  const measured = [
    { id: DIGITAL, simulation: EULER_16, thesis: 519, atLeast: 450 },
    { id: DOWN_AND_IN, simulation: MILSTEIN_32, thesis: 47.6, atLeast: 40 },
  ].map((each) => {
    const variance = (estimator: Estimator): number =>
      average(runsOf(each.id, estimator, each.simulation, seeds).map(({ stdError }) => (stdError ?? NaN) ** 2));
    const tuned = variance({ type: 'optimised-is', samples });
    // One level is plain Monte Carlo with the digital smoothed, which is what the thesis compares with.
    return {
      ...each,
      overPlain: variance({ type: 'mc', samples }) / tuned,
      overSmoothed: variance({ type: 'mlmc', levels: 1, samples }) / tuned,
    };
  });
  printTable(
    `How many times \`optimised-is\` cuts the variance, over ${seeds} seeds of ${samples} paths`,
    ['Case', 'Against mc', 'Against smoothed mc', 'Thesis'],
    measured.map(({ id, overPlain, overSmoothed, thesis }) => [id, overPlain, overSmoothed, thesis]),
  );
  printTargets(
    'Targets for the variance',
    measured.map(({ id, overPlain, overSmoothed, atLeast }) => ({
      name: `optimised-is, ${id}`,
      figure: Math.min(overPlain, overSmoothed),
      unit: '×',
      atLeast,
    })),
  );
}

/** A search that failed would leave an estimate near 0, or an error as large as the estimate. */
function measureStarts(quick: boolean): void {
  const seeds = quick ? 10 : 100;
  const measured = [
    { id: 'isml-digital-put-s200-k50', simulation: EULER_16 },
    { id: 'isml-down-in-k100-b60', simulation: MILSTEIN_32 },
  ].map(({ id, simulation }) => {
    const runs = runsOf(id, { type: 'optimised-is' }, simulation, seeds);
    const errors = runs.map((run) => (run.stdError ?? Infinity) / run.estimate);
    return {
      id,
      mean: average(runs.map((run) => run.estimate)),
      errors,
      failed: errors.filter((error) => !(error < 0.25)).length,
    };
  });
  printTable(
    `Rarer events, with the defaults, over ${seeds} seeds. The means hold their grids' bias`,
    ['Case', 'True price', 'Mean', 'Median error, %', 'Worst error, %'],
    measured.map(({ id, mean, errors }) => [
      id,
      referenceCase(id).price,
      mean,
      100 * percentile(errors, 0.5),
      100 * Math.max(...errors),
    ]),
  );
  printTargets(
    'Targets for the search',
    measured.map(({ id, failed }) => ({ name: `optimised-is, failed starts on ${id}`, figure: failed, atMost: 0 })),
  );
}

function measureSavings(quick: boolean): void {
  const [plainSeeds, tunedSeeds, loosening] = quick ? [1, 2, 8] : [2, 20, 1];
  const measured = [
    { id: DIGITAL, scheme: 'milstein' as const, tolerance: 1e-5, thesis: 18.9, atLeast: 15 },
    { id: DIGITAL, scheme: 'euler' as const, tolerance: 1e-5, thesis: 69.9, atLeast: 50 },
    { id: DOWN_AND_IN, scheme: 'milstein' as const, tolerance: 2e-4, thesis: 14.4, atLeast: 12 },
  ].map(({ id, scheme, tolerance, ...figures }) => {
    const goal = { tolerance: loosening * tolerance, maxPathSteps: 1e11 };
    const plainRuns = runsOf(id, { type: 'mlmc', ...goal }, { scheme }, plainSeeds);
    const tunedRuns = runsOf(id, { type: 'mlmc-is', ...goal }, { scheme }, tunedSeeds);
    return {
      ...figures,
      name: `${id}, ${scheme}`,
      plain: average(plainRuns.map(({ pathSteps }) => pathSteps)),
      tuned: average(tunedRuns.map(({ pathSteps }) => pathSteps)),
      tuning: average(tunedRuns.map(({ diagnostics }) => diagnostics.tuningPathSteps as number)),
      rmse: Math.sqrt(average(tunedRuns.map((run) => (run.estimate - referenceCase(id).price) ** 2))) / goal.tolerance,
    };
  });
  printTable(
    `Path-steps of \`mlmc\` over ${plainSeeds} seed(s), and of \`mlmc-is\` over ${tunedSeeds}`,
    ['Case', 'mlmc', 'mlmc-is', 'Its RMSE ÷ tolerance', 'Ratio', 'Without tuning', 'Thesis, without tuning'],
    measured.map(({ name, plain, tuned, tuning, rmse, thesis }) => [
      name,
      plain,
      tuned,
      rmse,
      plain / tuned,
      plain / (tuned - tuning),
      thesis,
    ]),
  );
  printTargets(
    'Targets for the savings, tuning included',
    measured.map(({ name, plain, tuned, atLeast }) => ({
      name: `mlmc-is, ${name}`,
      figure: plain / tuned,
      unit: '×',
      atLeast,
    })),
  );
}

export function run({ quick }: SuiteOptions): void {
  measureVariance(quick);
  measureStarts(quick);
  measureSavings(quick);
}
