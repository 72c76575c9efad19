// How the levels' variances fall, and how the cost grows as the tolerance tightens, on an Asian call.
import { estimate } from '@tailrun/pricing';
import { referenceCase } from '@tailrun/testing';
import { printTable, printTargets, type Target } from '../harness/report';
import type { SuiteOptions } from '../harness/suite';
import { average } from '../harness/timing';

const { model, contract } = referenceCase('mlmc-asian-atm');

/** The slope of log y on log x, by least squares. */
function exponentOf(xs: number[], ys: number[]): number {
  const centre = average(xs.map(Math.log));
  const offsets = xs.map((x) => Math.log(x) - centre);
  return average(offsets.map((offset, i) => offset * Math.log(ys[i]))) / average(offsets.map((offset) => offset ** 2));
}

function between(name: string, figure: number, atLeast: number, atMost: number): Target[] {
  return [
    { name, figure, atLeast },
    { name, figure, atMost },
  ];
}

function measureDecay(quick: boolean): void {
  const estimator = { type: 'mlmc', levels: 6, samples: quick ? 30_000 : 500_000 } as const;
  const [euler, milstein] = (['euler', 'milstein'] as const).map((scheme) => {
    const { diagnostics } = estimate({ model, contract, estimator, simulation: { scheme, steps: 4096 } });
    return diagnostics as { levels: { steps: number; variance: number }[]; beta: number };
  });
  printTable(
    'The variances of the corrections',
    ['Steps', 'Euler', 'Milstein'],
    euler.levels.map(({ steps, variance }, level) => [steps, variance, milstein.levels[level].variance]).slice(1),
  );
  printTargets('Their rates of decay', [
    ...between('β with Euler', euler.beta, 0.9, 1.3),
    ...between('β with Milstein', milstein.beta, 1.8, 2.2),
  ]);
}

function measureCost(quick: boolean): void {
  const [seeds, tolerances] = quick ? [1, [4e-4, 2e-4, 1e-4]] : [3, [2e-4, 1.4e-4, 1e-4, 7e-5, 5e-5, 3.5e-5, 2.5e-5]];
  const [multilevel, plain] = (['mlmc', 'adaptive-mc'] as const).map((type) =>
    tolerances.map((tolerance) => {
      const point = {
        model,
        contract,
        estimator: { type, tolerance, maxPathSteps: 1e11 },
        simulation: { scheme: 'euler' as const },
      };
      return average(Array.from({ length: seeds }, (_, seed) => estimate(point, { seed }).pathSteps));
    }),
  );
  printTable(
    `Path-steps with Euler's scheme, as a mean over ${seeds} seed(s)`,
    ['Tolerance ε', 'mlmc', 'mlmc × ε²', 'adaptive-mc', 'adaptive-mc × ε²'],
    tolerances.map((tolerance, i) => [
      tolerance,
      ...[multilevel[i], plain[i]].flatMap((cost) => [cost, cost * tolerance ** 2]),
    ]),
  );
  printTargets('The power of 1/ε with which they grow', [
    ...between('mlmc, power of cost', -exponentOf(tolerances, multilevel), 1.7, 2.3),
    ...between('adaptive-mc, power of cost', -exponentOf(tolerances, plain), 2.7, 3.3),
  ]);
}

export function run({ quick }: SuiteOptions): void {
  measureDecay(quick);
  measureCost(quick);
}
