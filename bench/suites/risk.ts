// Value at risk and expected shortfall: `auto` against its targets, and the other methods beside it.
import type { Estimator } from '@tailrun/pricing';
import { outputsCases, type OutputsCase } from '@tailrun/testing';
import { cpuScale } from '../harness/peers';
import { repeatEstimate } from '../harness/repeat';
import { printTable, printTargets } from '../harness/report';
import type { SuiteOptions } from '../harness/suite';
import { average, percentile } from '../harness/timing';

const ALLOWED_BIAS = 0.002;
const RIVALS = ['mc', 'subset', 'ams'] as const;

interface Measured {
  id: string;
  output: string;
  /** These three and `cv` are in percent. */
  error: number;
  /** What the error exceeds the allowed bias by, in standard errors. */
  deviation: number;
  cv: number;
  coverage: number;
  warned: number;
  seconds: number;
}

function measure({ id, outputs, ...point }: OutputsCase, estimator: Estimator, count: number): Measured[] {
  const { runs, cpuSeconds } = repeatEstimate({ ...point, estimator }, count);
  const warned = 100 * average(runs.map(({ warnings }) => Number(warnings.some(({ code }) => code.includes('tail')))));
  return Object.entries(outputs).map(([output, truth]) => {
    const results = runs.flatMap((one) => one.outputs?.[output] ?? []);
    const mean = average(results.map(({ estimate }) => estimate));
    const spread = Math.sqrt((average(results.map(({ estimate }) => (estimate - mean) ** 2)) * count) / (count - 1));
    // The true values have seven digits.
    const slack = 5e-7 * truth;
    const holds = results.map(
      ({ interval }) => interval !== null && interval[0] - slack <= truth && truth <= interval[1] + slack,
    );
    const excess = Math.max(Math.abs(mean - truth) - ALLOWED_BIAS * truth, 0);
    return {
      id,
      output,
      error: 100 * (mean / truth - 1),
      deviation: excess && excess / (spread / Math.sqrt(count)),
      cv: (100 * spread) / mean,
      coverage: 100 * average(holds.map(Number)),
      warned,
      seconds: cpuSeconds,
    };
  });
}

export function run({ quick }: SuiteOptions): void {
  const cases = outputsCases.filter(({ risk }) => risk);
  const [runs, rivalRuns] = quick ? [10, 3] : [100, 10];
  const auto = cases.flatMap((one) => measure(one, { type: 'auto' }, runs));
  printTable(
    'Each case with `auto`',
    ['Case', 'Output', 'Error, %', 'Standard errors', 'cv, %', 'Coverage, %', 'Warned, %', 'CPU s a run'],
    auto.map((one) => Object.values(one)),
  );

  const all = (rows: Measured[], field: Exclude<keyof Measured, 'id' | 'output'>): number[] =>
    rows.map((one) => one[field]);
  const summary = (name: string, rows: Measured[]): (string | number)[] => [
    name,
    percentile(all(rows, 'error').map(Math.abs), 0.5),
    percentile(all(rows, 'cv'), 0.5),
    average(all(rows, 'coverage')),
    average(all(rows, 'warned')),
    percentile(all(rows, 'seconds'), 0.5),
  ];
  const rivals = RIVALS.map((type) =>
    summary(
      type,
      cases.flatMap((one) => measure(one, { type }, rivalRuns)),
    ),
  );
  printTable(
    `Each estimator with its defaults, the price included (${runs} runs of \`auto\`, ${rivalRuns} of the others)`,
    ['Estimator', 'Median error, %', 'Median cv, %', 'Coverage, %', 'Warned, %', 'Median CPU s a run'],
    [summary('auto', auto), ...rivals],
  );

  const coverage = average(all(auto, 'coverage'));
  printTargets(`\`auto\` on ${cases.length} cases, ${runs} runs each`, [
    { name: 'risk, largest error beyond 0.2%', figure: Math.max(...all(auto, 'deviation')), unit: 'σ', atMost: 4 },
    { name: 'risk, median cv', figure: percentile(all(auto, 'cv'), 0.5), unit: '%', atMost: 0.3 },
    { name: 'risk, median run', figure: percentile(all(auto, 'seconds'), 0.5), unit: 's', atMost: 0.3 * cpuScale() },
    { name: 'risk, coverage from below', figure: coverage, unit: '%', atLeast: 92 },
    { name: 'risk, coverage from above', figure: coverage, unit: '%', atMost: 98 },
  ]);
}
