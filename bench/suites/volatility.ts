// Local volatility and rough Bergomi: the speed of a step beside NumPy's, and the bias of the default grids.
import { checkPoint, estimate, referencePrice, type AnyContract, type AnyModel, type Point } from '@tailrun/pricing';
import { runPython } from '../harness/peers';
import { repeatEstimate } from '../harness/repeat';
import { printTable, printTargets } from '../harness/report';
import type { SuiteOptions } from '../harness/suite';
import { average, timeCpu } from '../harness/timing';

/** As in bench/peers/volatility.py. */
const STEPS = 252;
/** The default of `mc`. A run's time includes making its tables. */
const PATHS = 100_000;

const market = { spot: 100, rate: 0 };
const rough = {
  type: 'rough-bergomi',
  ...market,
  hurst: 0.07,
  eta: 1.9,
  rho: -0.9,
  forwardVariance: 0.055225,
} as const;
const mild = { ...rough, hurst: 0.02, eta: 0.4, rho: -0.7, forwardVariance: 0.1 };
const local: AnyModel = {
  type: 'local-volatility',
  ...market,
  times: [0, 1],
  strikes: [50, 80, 100, 120, 160],
  localVolatilities: [
    [0.45, 0.28, 0.2, 0.16, 0.18],
    [0.36, 0.26, 0.21, 0.18, 0.17],
  ],
};

interface Reading {
  ns: number;
  price: number;
}

function vanilla(strike: number, type: 'european' | 'digital' = 'european'): AnyContract {
  return { type, right: strike < market.spot ? 'put' : 'call', strike, maturity: 1 };
}

function timeStep(model: AnyModel): Reading {
  const point = {
    model,
    contract: vanilla(100),
    estimator: { type: 'mc', samples: PATHS },
    simulation: { steps: STEPS },
  } as const;
  const passes = [1, 2, 3].map((seed) => timeCpu(() => estimate(point, { seed })));
  return {
    ns: (Math.min(...passes.map(({ cpuSeconds }) => cpuSeconds)) * 1e9) / (PATHS * STEPS),
    price: average(passes.map(({ result }) => result.estimate)),
  };
}

/** A shared machine slows down for seconds at a time, so both take turns, and each keeps its fastest round. */
function compareSpeed(roundCount: number): void {
  const models = [local, rough];
  const rounds = Array.from({ length: roundCount }, () => [
    models.map(timeStep),
    runPython<Reading[]>('numpy', 'volatility.py', models),
  ]);
  const rows = models.map(({ type }, i) => {
    const [ours, theirs] = [0, 1].map((who) => rounds.map((round) => round[who][i]).sort((a, b) => a.ns - b.ns)[0]);
    return { type, ours, theirs };
  });
  printTable(
    `CPU nanoseconds per path-step on ${STEPS} steps, and the price found`,
    ['Model', 'tailrun', 'Price', 'NumPy', 'Price'],
    rows.map(({ type, ours, theirs }) => [type, ours.ns, ours.price, theirs.ns, theirs.price]),
  );
  printTargets(
    'Speed of a step',
    rows.map(({ type, ours, theirs }) => ({
      name: `${type}, against NumPy`,
      figure: theirs.ns / ours.ns,
      unit: '×',
      atLeast: 3,
    })),
  );
}

/** Gatheral and Jacquier's SSVI at 20%, from a week to a year. The skew grows with `eta`. */
function ssvi(eta: number, spacing: number, decimals: number): AnyModel {
  const times = [1 / 52, 1 / 12, 0.25, 0.5, 1];
  const strikes = Array.from({ length: 80 / spacing + 1 }, (_, i) => 60 + i * spacing);
  const quote = (time: number, strike: number): number => {
    const k = (eta * Math.log(strike / market.spot)) / Math.sqrt(0.04 * time * (1 + 0.04 * time));
    return Number((0.2 * Math.sqrt((1 - 0.7 * k + Math.sqrt((k - 0.7) ** 2 + 0.51)) / 2)).toFixed(decimals));
  };
  const impliedVolatilities = times.map((time) => strikes.map((strike) => quote(time, strike)));
  return { type: 'local-volatility', ...market, times, strikes, impliedVolatilities };
}

function pointOf(model: AnyModel, contract: AnyContract): Point {
  return (checkPoint({ model, contract }) as { point: Point }).point;
}

function percentOf(difference: number, stdError: number, price: number): string {
  return `${((100 * difference) / price).toFixed(2)} ± ${((100 * stdError) / price).toFixed(2)}`;
}

function measureSurfaces(runs: number): void {
  const surfaces = { gentle: ssvi(0.3, 10, 12), steep: ssvi(1.1, 10, 12), 'steep and rounded': ssvi(1.1, 2.5, 3) };
  const rows = Object.entries(surfaces).flatMap(([name, model]) =>
    [20, 70, 100, 130, 220].map((strike) => {
      const point = pointOf(model, vanilla(strike));
      const price = referencePrice(point.model, point.contract)?.price ?? NaN;
      const { mean, stdError } = repeatEstimate({ model, contract: point.contract }, runs);
      return [name, point.simulation.steps, strike, price, percentOf(mean - price, stdError, price)];
    }),
  );
  printTable('Vanillas on implied surfaces, by `auto`', ['Surface', 'Steps', 'Strike', 'Price', 'Error, %'], rows);
}

function measureRoughBias(runs: number): void {
  const cases: [AnyModel, AnyContract][] = [
    ...[60, 100, 130].map((strike): [AnyModel, AnyContract] => [rough, vanilla(strike)]),
    ...[1e-4, 200].map((strike): [AnyModel, AnyContract] => [rough, vanilla(strike, 'digital')]),
    ...[10, 420].map((strike): [AnyModel, AnyContract] => [mild, vanilla(strike, 'digital')]),
  ];
  const rows = cases.map(([model, contract]) => {
    const { steps } = pointOf(model, contract).simulation;
    const [coarse, fine] = [steps, 4 * steps].map((count) =>
      repeatEstimate({ model, contract, simulation: { steps: count } }, runs),
    );
    const gap = percentOf(coarse.mean - fine.mean, Math.hypot(coarse.stdError, fine.stdError), fine.mean);
    return [model === rough ? 'η = 1.9' : 'η = 0.4', steps, JSON.stringify(contract), fine.mean, gap];
  });
  printTable(
    'Rough Bergomi by `auto`: the default grid against one four times as fine',
    ['Model', 'Steps', 'Contract', 'Price', 'Gap, %'],
    rows,
  );
}

export function run({ quick }: SuiteOptions): void {
  compareSpeed(quick ? 1 : 3);
  if (quick) return;
  measureSurfaces(8);
  measureRoughBias(6);
}
