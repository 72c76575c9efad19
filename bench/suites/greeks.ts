// Greeks: `auto` against its targets, and beside bumping with common random numbers at equal error.
import { estimate, type Estimator, type RunEstimate } from '@tailrun/pricing';
import { outputsCases, type OutputsCase } from '@tailrun/testing';
import { printTable, printTargets } from '../harness/report';
import type { SuiteOptions } from '../harness/suite';
import { average, percentile, timeCpu } from '../harness/timing';

const ALLOWED_BIAS = 0.005;
/** The usual bump, as a share of the spot or of the parameter. */
const BUMP = 0.01;
const RIVALS = ['auto', 'mc'] as const;

/** Errors are shares of the Greek's size. */
interface Measured {
  id: string;
  greek: string;
  error: number;
  /** What the error exceeds the allowed bias by, in standard errors. */
  excess: number;
  deviation: number;
  coverage: number;
  /** A run's CPU time, in those of the price alone. */
  prices: number;
  seconds: number;
  sameBits: boolean;
  /** For each rival: its mean squared error × its CPU time, over that of `auto`. */
  gains: number[];
}

/** The parameter by which a case's third Greek is taken. */
function parameterOf({ model }: OutputsCase): { name: string; value: number } {
  const name = 'volatility' in model ? 'volatility' : 'v0';
  return { name, value: (model as unknown as Record<string, number>)[name] };
}

/** A Greek's absolute value plus the price ÷ its natural unit, so that a Greek near 0 still has a size. */
function sizeOf(one: OutputsCase, greek: string, price: number): number {
  const { name, value } = parameterOf(one);
  const { spot } = one.model as { spot: number };
  const move = spot * (name === 'v0' ? Math.sqrt(value) : value) * Math.sqrt(one.contract.maturity as number);
  return Math.abs(one.outputs[greek]) + price / ({ delta: move, gamma: move * move }[greek] ?? value);
}

/** Delta, gamma and the third Greek from five prices on one seed. */
function byBumping(one: OutputsCase, estimator: Estimator, seed: number): number[] {
  const { name, value } = parameterOf(one);
  const { spot } = one.model as { spot: number };
  const priceWith = (changes: object): number =>
    estimate({ model: { ...one.model, ...changes }, contract: one.contract, estimator }, { seed }).estimate;
  const [down, middle, up] = [-BUMP, 0, BUMP].map((share) => priceWith({ spot: spot * (1 + share) }));
  const [lower, higher] = [-BUMP, BUMP].map((share) => priceWith({ [name]: value * (1 + share) }));
  const step = BUMP * spot;
  return [(up - down) / (2 * step), (up - 2 * middle + down) / (step * step), (higher - lower) / (2 * BUMP * value)];
}

function timed<Result>(count: number, work: (seed: number) => Result): { results: Result[]; seconds: number } {
  const runs = Array.from({ length: count }, (_, run) => timeCpu(() => work(run + 1)));
  return { results: runs.map(({ result }) => result), seconds: median(runs.map(({ cpuSeconds }) => cpuSeconds)) };
}

function median(values: readonly number[]): number {
  return percentile(values, 0.5);
}

function measure(one: OutputsCase, count: number, rivalCount: number): Measured[] {
  const { id, model, contract, greeks = [], outputs } = one;
  const full = timed(count, (seed) => estimate({ model, contract, greeks }, { seed }));
  const alone = timed(rivalCount, (seed) => estimate({ model, contract }, { seed }));
  const rivals = RIVALS.map((type) => timed(rivalCount, (seed) => byBumping(one, { type }, seed)));
  const bitsOf = (run: RunEstimate): string => JSON.stringify([run.estimate, run.stdError]);
  const price = average(full.results.map((run) => run.estimate));

  return greeks.map((greek, index) => {
    const [truth, size] = [outputs[greek], sizeOf(one, greek, price)];
    const results = full.results.flatMap((run) => run.outputs?.[greek] ?? []);
    const errors = results.map((result) => (result.estimate - truth) / size);
    const error = average(errors);
    const deviation = Math.sqrt((average(errors.map((own) => (own - error) ** 2)) * count) / (count - 1));
    const inefficiency = average(errors.map((own) => own ** 2)) * full.seconds;
    return {
      id,
      greek,
      error,
      excess: Math.max(Math.abs(error) - ALLOWED_BIAS, 0) / (deviation / Math.sqrt(count)),
      deviation,
      coverage: average(
        results.map(({ interval }) => Number(interval && interval[0] <= truth && truth <= interval[1])),
      ),
      prices: full.seconds / alone.seconds,
      seconds: full.seconds,
      sameBits: alone.results.every((run, i) => bitsOf(run) === bitsOf(full.results[i])),
      gains: rivals.map(
        ({ results: bumped, seconds }) =>
          (average(bumped.map((values) => ((values[index] - truth) / size) ** 2)) * seconds) / inefficiency,
      ),
    };
  });
}

export function run({ quick }: SuiteOptions): void {
  const cases = outputsCases.filter(({ greeks }, i) => greeks && (!quick || i % 3 === 0));
  const [runs, rivalRuns] = quick ? [10, 3] : [100, 5];
  const rows = cases.flatMap((one) => measure(one, runs, rivalRuns));
  printTable(
    "Each Greek with `auto`. Errors are in percent of the Greek's size",
    ['Case', 'Greek', 'Error', 'Standard errors', "One run's deviation", 'Coverage, %', 'Prices', 'CPU s a run'],
    rows.map(({ id, greek, error, deviation, coverage, prices, seconds }) => [
      id,
      greek,
      100 * error,
      (error / deviation) * Math.sqrt(runs),
      100 * deviation,
      100 * coverage,
      prices,
      seconds,
    ]),
  );

  const [first, second] = [false, true].map((isGamma) => rows.filter(({ greek }) => (greek === 'gamma') === isGamma));
  printTable(
    `CPU time of bumps of 1% on one seed, over that of \`auto\` at equal error (${rivalRuns} runs of each)`,
    ['Bumped estimator', 'Derivatives', 'Lower quartile', 'Median', 'Upper quartile'],
    RIVALS.flatMap((type, rival) =>
      Object.entries({ first, second }).map(([order, some]) => {
        const gains = some.map((row) => row.gains[rival]);
        return [type, order, ...[0.25, 0.5, 0.75].map((share) => percentile(gains, share))];
      }),
    ),
  );

  const deviationOf = (some: Measured[]): number => 100 * median(some.map(({ deviation }) => deviation));
  const coverage = 100 * average(rows.map((row) => row.coverage));
  const largestExcess = Math.max(...rows.map(({ excess }) => excess));
  const changed = second.filter(({ sameBits }) => !sameBits).length;
  printTargets(`\`auto\` on ${cases.length} cases, ${runs} runs each`, [
    { name: 'Greeks, largest error beyond 0.5%', figure: largestExcess, unit: 'σ', atMost: 4 },
    { name: 'first derivatives, median deviation', figure: deviationOf(first), unit: '%', atMost: 2 },
    { name: 'gamma, median deviation', figure: deviationOf(second), unit: '%', atMost: 5 },
    { name: 'price and three Greeks', figure: median(second.map(({ prices }) => prices)), unit: 'prices', atMost: 4 },
    { name: 'prices that the Greeks changed', figure: changed, unit: 'cases', atMost: 0 },
    { name: 'Greeks, coverage from below', figure: coverage, unit: '%', atLeast: 92 },
    { name: 'Greeks, coverage from above', figure: coverage, unit: '%', atMost: 98 },
  ]);
}
