// `auto`, with its default options, on trades with dates, curves, rebates, fixings and dividends.
import { tradeCases, type TradeCase } from '@tailrun/testing';
import { cpuScale } from '../harness/peers';
import { repeatEstimate } from '../harness/repeat';
import { printTable, printTargets } from '../harness/report';
import type { SuiteOptions } from '../harness/suite';
import { average } from '../harness/timing';

const ALLOWED_BIAS = 0.005;
const ROUNDING = 1e-12;

interface Figures {
  id: string;
  error: number;
  deviation: number;
  cv: number;
  secondsToOnePercent: number;
}

export function run({ quick }: SuiteOptions): void {
  const runs = quick ? 4 : 20;
  const scale = cpuScale();
  const cases = tradeCases.map((one) => measure(one, runs));
  printTable(
    'Each case',
    ['Case', 'Error, %', 'Standard errors', 'cv, %', 'CPU s to 1%'],
    cases.map((one) => Object.values(one)),
  );
  const largest = (field: Exclude<keyof Figures, 'id'>): number => Math.max(...cases.map((one) => one[field]));
  printTargets(`\`auto\` on ${cases.length} trades, ${runs} runs each`, [
    { name: 'trades, largest error of a mean', figure: largest('deviation'), unit: 'σ', atMost: 4 },
    { name: 'trades, longest time to 1%', figure: largest('secondsToOnePercent'), unit: 's', atMost: scale },
  ]);
}

function measure({ id, model, contract, price, uncertainty }: TradeCase, count: number): Figures {
  const { runs, mean, cv, cpuSeconds } = repeatEstimate({ model, contract }, count);
  const isStepped = runs.some((one) => one.discretisationBias !== 0);
  const excess = Math.abs(mean - price) - (isStepped ? ALLOWED_BIAS : ROUNDING) * Math.abs(price);
  // The runs' own errors, which are what a user sees.
  const stdError = Math.sqrt(average(runs.map((one) => (one.stdError ?? 0) ** 2)) / count);
  return {
    id,
    error: 100 * (mean / price - 1),
    deviation: excess > 0 ? excess / Math.hypot(stdError, uncertainty) : 0,
    cv: 100 * (cv ?? 1),
    secondsToOnePercent: cpuSeconds * Math.max(((cv ?? 1) / 0.01) ** 2, 1),
  };
}
