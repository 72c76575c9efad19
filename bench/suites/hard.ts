// `auto`, with its default options, on contracts with several paying regions or an infinite variance.
import { hardCases, hardPlugins } from '@tailrun/testing';
import { cpuScale } from '../harness/peers';
import { coverageOf, repeatEstimate } from '../harness/repeat';
import { printTable, printTargets } from '../harness/report';
import type { SuiteOptions } from '../harness/suite';

const ALLOWED_BIAS = 0.005;

export function run({ quick }: SuiteOptions): void {
  const runs = quick ? 8 : 100;
  const scale = cpuScale();
  const cases = hardCases.map(({ id, model, contract, price, uncertainty }) => {
    const repeated = repeatEstimate({ model, contract }, runs, { plugins: hardPlugins });
    const exact = repeated.runs.every((one) => one.discretisationBias === 0);
    const excess = Math.max(Math.abs(repeated.mean - price) - (exact ? 0 : ALLOWED_BIAS * price), 0);
    return {
      id,
      error: 100 * (repeated.mean / price - 1),
      deviation: excess / Math.hypot(repeated.stdError, uncertainty),
      cv: 100 * (repeated.cv ?? 1),
      seconds: repeated.cpuSeconds,
      coverage: 100 * coverageOf(repeated.runs, price),
    };
  });
  printTable(
    'Each case',
    ['Case', 'Error, %', 'Standard errors', 'cv, %', 'CPU s a run', 'Coverage, %'],
    cases.map((one) => Object.values(one)),
  );
  const all = (field: 'deviation' | 'cv' | 'seconds' | 'coverage'): number[] => cases.map((one) => one[field]);
  printTargets(`\`auto\` on ${cases.length} hard cases, ${runs} runs each`, [
    { name: 'hard cases, largest error of a mean', figure: Math.max(...all('deviation')), unit: 'σ', atMost: 4 },
    { name: 'hard cases, largest cv', figure: Math.max(...all('cv')), unit: '%', atMost: 5 },
    { name: 'hard cases, longest run', figure: Math.max(...all('seconds')), unit: 's', atMost: 0.5 * scale },
    { name: 'hard cases, least coverage', figure: Math.min(...all('coverage')), unit: '%', atLeast: 88 },
  ]);
}
