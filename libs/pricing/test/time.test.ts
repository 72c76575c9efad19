// Uneven dates and smooth curves, given straight to the core.
import { normalCdf, Random, withArena } from '@tailrun/kernels';
import { defineContract } from '@tailrun/pricing';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { contractOn } from '../src/contracts/definition';
import { catalogueOf } from '../src/point/catalogue';
import { Grid } from '../src/problem/grid';
import { Problem } from '../src/problem/problem';
import { blackScholes, estimatorTypes, heston, kou, takesTolerance, twoAssets } from './support/catalogue';
import { expectAgreement } from './support/statistics';

describe('a grid on a list of dates', () => {
  const schedules = fc
    .tuple(fc.uniqueArray(fc.integer({ min: 1, max: 730 }), { minLength: 1, maxLength: 20 }), fc.nat(1), fc.nat(200))
    .map(([days, late, spare]) => {
      const monitoring = days.toSorted((a, b) => a - b).map((day) => day / 365);
      return { monitoring, maturity: monitoring.at(-1) + late / 4, steps: days.length + late + spare };
    });

  it('has the steps asked for, end to end, with one that ends on each date', () => {
    const holds = ({ steps: count, ...schedule }) => {
      const { steps } = new Grid(schedule, count);
      expect(steps.map(({ start }) => start)).toEqual([0, ...steps.slice(0, -1).map(({ end }) => end)]);
      expect([steps.length, steps.at(-1).end]).toEqual([count, schedule.maturity]);
      expect(steps.every(({ dt }) => dt > 0)).toBe(true);
      expect(steps.filter(({ endsOnDate }) => endsOnDate).map(({ end }) => end)).toEqual(schedule.monitoring);
    };
    fc.assert(fc.property(schedules, holds), { seed: 1 });
  });

  it('spends its steps on the long periods, and nests when they are doubled', () => {
    const schedule = { maturity: 1, monitoring: [0.96, 0.97, 0.98, 0.99, 1] };
    const [coarse, fine] = [64, 128].map((count) => new Grid(schedule, count).steps);
    expect(Math.max(...coarse.map(({ dt }) => dt))).toBeLessThan(1.5 / 64);
    for (const { index, end } of coarse) expect(fine[2 * index + 1].end).toBeCloseTo(end, 14);
  });
});

// r(t) = 2% + 20%·t and q(t) = 5% − 4%·t, as their means between two times.
const rate = (from, to) => 0.02 + 0.1 * (from + to);
const dividend = (from, to) => 0.05 - 0.02 * (from + to);
const carry = (from, to) => rate(from, to) - dividend(from, to);
const maturity = 1.5;
const discount = Math.exp(-rate(0, maturity) * maturity);
const forward = (time) => 100 * Math.exp(carry(0, time) * time);

const plugins = [
  defineContract({ type: 'prepaid', assets: 'any', payoff: ({ spots, toMaturity }) => spots[2] * toMaturity[2] }),
  defineContract({
    type: 'rise',
    payoff: ({ spots }) => Number(spots[2] > 1.5 * spots[1]),
    shortfall: ({ spots }) => 1.5 - spots.at(Math.min(2, spots.length - 1)) / spots[1],
  }),
];
const catalogue = catalogueOf({ plugins });

function problemOf(modelSpec, spec, discretisation) {
  const quotes = (modelSpec.spots ?? [modelSpec.spot]).map((spot) => ({ spot, carry, knots: [], cashDividends: [] }));
  const definition = catalogue.model.get(modelSpec.type);
  const model = definition.model(modelSpec, { rate, quotes, horizon: maturity });
  const contract = contractOn(model, catalogue.contract.get(spec.type).contract({ ...spec, maturity }, model));
  return new Problem(model, contract, { scheme: definition.schemes[0], ...discretisation });
}

function run(problem, options) {
  const { schema, complete = (spec) => spec, run } = catalogue.estimator.get(options.type);
  return withArena(() => run(problem, complete(schema.parse(options)), new Random(1)));
}

it.each([blackScholes, heston, kou, twoAssets])('$type follows the curves to each date', (model) => {
  const problem = problemOf(model, { type: 'prepaid', monitoring: [0.1, 0.9, 1] }, { steps: 9 });
  expectAgreement(run(problem, { type: 'qmc' }), 100 * Math.exp(-dividend(0, 0.9) * 0.9), 1e-3);
});

describe('every estimator prices uneven dates under curves', () => {
  const { volatility } = blackScholes;
  /** d₂ of a level for the spot's ratio between two times. */
  const depth = (level, from, to) =>
    (Math.log(forward(to) / forward(from) / level) - (volatility ** 2 * (to - from)) / 2) /
    (volatility * Math.sqrt(to - from));
  const call = (spot, strike, from, to) => {
    const d2 = depth(strike / spot, from, to);
    return (
      ((spot * forward(to)) / forward(from)) * normalCdf(d2 + volatility * Math.sqrt(to - from)) -
      strike * normalCdf(d2)
    );
  };
  /** E[f(the spot at a time)] over the spots above a level, by the midpoint rule. */
  function expectation(time, lowest, f) {
    const [from, nodes] = [Math.max(-depth(lowest / 100, 0, time), -9), 4000];
    const width = (9 - from) / nodes;
    return Array.from({ length: nodes }, (_, i) => from + (i + 0.5) * width).reduce((sum, z) => {
      const spot = forward(time) * Math.exp(volatility * Math.sqrt(time) * z - (volatility ** 2 * time) / 2);
      return sum + (f(spot) * Math.exp((-z * z) / 2) * width) / Math.sqrt(2 * Math.PI);
    }, 0);
  }
  const barrier = { type: 'barrier', right: 'call', strike: 110, monitoring: [0.2] };
  const survivors = expectation(0.2, 95, (spot) => call(spot, 110, 0.2, maturity));

  const cases = [
    ['european', { type: 'european', right: 'call', strike: 170 }, call(100, 170, 0, maturity)],
    ['knock-out', { ...barrier, knock: 'out', lower: 95 }, survivors],
    ['knock-in', { ...barrier, knock: 'in', lower: 95 }, call(100, 110, 0, maturity) - survivors],
    [
      'asian',
      { type: 'asian', right: 'call', strike: 125, monitoring: [0.1, 1.2] },
      expectation(0.1, 1e-9, (spot) => call(spot, 250 - spot, 0.1, 1.2) / 2),
    ],
    ['plug-in', { type: 'rise', monitoring: [0.3, 1.1, 1.15] }, normalCdf(depth(1.5, 0.3, 1.1))],
  ];

  it.each(estimatorTypes)('%s', (type) => {
    const accepted = cases
      .map(([name, contract, price]) => [name, problemOf(blackScholes, contract, { steps: 12 }), price])
      .filter(([, problem]) => !catalogue.estimator.get(type).lacks?.(problem));
    expect(accepted).not.toHaveLength(0);
    for (const [, problem, price] of accepted) {
      const size = takesTolerance(type) ? { relativeTolerance: 0.01 } : { samples: 50_000 };
      expectAgreement(run(problem, { type, ...size }), discount * price, 0.025);
    }
  });

  it.each(cases)('levels that do not nest add up on the %s', (_name, contract, price) => {
    const problem = problemOf(blackScholes, contract, { scheme: 'milstein', steps: 75 });
    expectAgreement(run(problem, { type: 'mlmc', levels: 6, samples: 400_000 }), discount * price, 0.02);
  });
});
