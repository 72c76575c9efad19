// Whether the estimators that take a tolerance meet it, against true prices.
import { referenceCase } from '@tailrun/testing';
import { repeatEstimate } from '../harness/repeat';
import { printTable, printTargets } from '../harness/report';
import type { SuiteOptions } from '../harness/suite';
import { average } from '../harness/timing';

/** Under Euler's scheme the paths on two grids part so often in this corridor that it takes most of the suite's time. */
const NARROW_CORRIDOR = 'subsim-t4-continuous-80-120-vol0.40';
const CASES = [
  'mlmc-asian-atm',
  'bs-digital-call',
  'mlmc-up-out-atm-continuous',
  'subsim-t4-80-120-vol0.20',
  NARROW_CORRIDOR,
];
const SCHEMES = ['euler', 'milstein'] as const;
const TOLERANCES = { 'adaptive-mc': 0.03, mlmc: 0.01, 'mlmc-is': 0.01 };

function measure(type: keyof typeof TOLERANCES, quick: boolean): void {
  const [count, relativeTolerance] = quick ? [4, 5 * TOLERANCES[type]] : [100, TOLERANCES[type]];
  const measured = CASES.flatMap((id) =>
    SCHEMES.map((scheme) => {
      const { model, contract, price } = referenceCase(id);
      const { runs, mean, cpuSeconds } = repeatEstimate(
        { model, contract, estimator: { type, relativeTolerance }, simulation: { scheme } },
        count,
      );
      const tolerance = relativeTolerance * price;
      return {
        name: `${id}, ${scheme}`,
        rmse: Math.sqrt(average(runs.map(({ estimate }) => (estimate - price) ** 2))) / tolerance,
        error: (mean - price) / tolerance,
        bias: average(runs.map(({ discretisationBias }) => discretisationBias ?? NaN)) / tolerance,
        pathSteps: average(runs.map(({ pathSteps }) => pathSteps)),
        cpuSeconds,
      };
    }),
  );

  printTable(
    `\`${type}\` over ${count} runs at a relative tolerance of ${relativeTolerance}. Errors are in tolerances`,
    ['Case', 'RMSE', 'Mean error', 'Reported bias', 'Path-steps', 'CPU s'],
    measured.map(({ name, rmse, error, bias, pathSteps, cpuSeconds }) => [
      name,
      rmse,
      error,
      bias,
      pathSteps,
      cpuSeconds,
    ]),
  );
  printTargets(`Targets of \`${type}\``, [
    {
      name: `${type}, worst RMSE`,
      figure: Math.max(...measured.map(({ rmse }) => rmse)),
      unit: '× tolerance',
      atMost: 1.2,
    },
    {
      name: `${type}, cases with no reported bias`,
      figure: measured.filter(({ bias }) => Number.isNaN(bias)).length,
      atMost: 0,
    },
  ]);
}

export function run({ quick }: SuiteOptions): void {
  measure('adaptive-mc', quick);
  measure('mlmc-is', quick);
  measure('mlmc', quick);
}
