// An Asian call written as a plug-in, beside the built-in one.
import { defineContract, estimate } from '@tailrun/pricing';
import { printTable, printTargets } from '../harness/report';
import type { SuiteOptions } from '../harness/suite';
import { timeCpu } from '../harness/timing';

const ownAsian = defineContract({
  type: 'own-asian',
  parameters: { strike: { type: 'number' } },
  payoff({ spots }, { strike, monitoring }) {
    let sum = 0;
    for (let date = 1; date <= monitoring; date++) sum += spots[date];
    return Math.max(sum / monitoring - strike, 0);
  },
});

const model = { type: 'black-scholes', spot: 100, rate: 0.05, volatility: 0.2 } as const;
const PATH_STEPS = 5e6;

/** The best pass of each, in nanoseconds per path-step. They take turns, so that both meet the same machine. */
function measure(monitoring: number, passes: number): { builtIn: number; own: number } {
  const estimator = { type: 'mc', samples: Math.round(PATH_STEPS / monitoring) } as const;
  const terms = { strike: 100, monitoring, maturity: 1 };
  const contracts = [
    { type: 'asian', right: 'call', ...terms },
    { type: 'own-asian', ...terms },
  ] as const;
  const best = [Infinity, Infinity];
  for (let seed = 0; seed < passes; seed++) {
    for (const [i, contract] of contracts.entries()) {
      const { result, cpuSeconds } = timeCpu(() =>
        estimate({ model, contract, estimator }, { seed, plugins: [ownAsian] }),
      );
      best[i] = Math.min(best[i], (1e9 * cpuSeconds) / result.pathSteps);
    }
  }
  return { builtIn: best[0], own: best[1] };
}

export function run({ quick }: SuiteOptions): void {
  const measured = [12, 52, 252, 1000].map((dates) => ({ dates, ...measure(dates, quick ? 4 : 15) }));
  printTable(
    'CPU nanoseconds per path-step of an Asian call under `mc`',
    ['Dates', 'Built in', 'Plug-in'],
    measured.map(({ dates, builtIn, own }) => [dates, builtIn, own]),
  );
  printTargets(
    'Speed of the plug-in',
    measured.map(({ dates, builtIn, own }) => ({
      name: `plug-in Asian on ${dates} dates, against the built-in`,
      figure: builtIn / own,
      unit: '×',
      atLeast: 1 / 3,
    })),
  );
}
