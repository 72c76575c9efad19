import { loadPlugins } from '@tailrun/compute/plugins';
import { checkPoint, defineContract, defineEstimator, estimate, math, referencePrice } from '@tailrun/pricing';
import { exampleFile, plainEstimator } from '@tailrun/testing';
import { describe, expect, it } from 'vitest';
import { problems } from '../support/catalogue';

const files = ['stratified.js', 'splitting.js', 'cev.js', 'cliquet.js'];
const plugins = [plainEstimator, ...(await loadPlugins(files.map((file) => exampleFile(`plugins/${file}`))))];
const model = { type: 'black-scholes', spot: 100, rate: 0.05, volatility: 0.2, dividend: 0 };
const call = { type: 'european', right: 'call', strike: 100, maturity: 1 };

/** One run of an estimator that is no more than this function. */
function runAs(run, point = {}, more = []) {
  const own = [...plugins, ...more, defineEstimator({ type: 'own', run })];
  return estimate({ model, contract: call, estimator: { type: 'own' }, ...point }, { seed: 9, plugins: own });
}

it.each([
  [{ type: 'plain', samples: 20_001 }, 100, 0.012],
  [{ type: 'stratified', strata: 200, perStratum: 10 }, 100, 0.002],
  [{ type: 'splitting', samples: 4000, levels: [125, 140, 155, 170, 185] }, 200, 0.2],
])('%j finds the true price', (estimator, strike, precision) => {
  const contract = { ...call, strike };
  const run = estimate({ model, contract, estimator, simulation: { steps: 16 } }, { plugins });
  const { price } = referencePrice(model, contract);
  expect(run.stdError).toBeLessThan(precision * price);
  expect(Math.abs(run.estimate - price)).toBeLessThan(4 * run.stdError);
  expect(run).toMatchObject({ discretisationBias: 0, warnings: [] });
  expect(run.pathSteps).toBeGreaterThanOrEqual(2000 * 16);
});

const ownProblem = {
  model: { type: 'cev', spot: 1, rate: 0, sigma: 0.3, beta: 0.5 },
  contract: { type: 'cliquet', localFloor: -0.1, localCap: 0.1, monitoring: 3, maturity: 1 },
};

it('gives the same ends to whole paths and to copies that advance step by step, on every problem', () => {
  for (const point of [...problems.map(({ model, contract }) => ({ model, contract })), ownProblem]) {
    runAs(
      ({ problem, random }) => {
        const { steps, drivers, dimension } = problem;
        const normals = random.normals(5 * dimension);
        const whole = problem.evaluate(normals);
        let [paths, order] = [problem.start(5), [0, 1, 2, 3, 4]];
        for (let step = 0; step < steps; step++) {
          const first = (path) => path * dimension + step * drivers;
          paths.advance(order.flatMap((path) => [...normals.subarray(first(path), first(path) + drivers)]));
          expect(paths.scores().some(Number.isNaN)).toBe(false);
          [paths, order] = [paths.copy([1, 2, 3, 4, 0]), [...order.slice(1), order[0]]];
        }
        const { payoffs, shortfalls } = paths.settle();
        expect([...payoffs]).toEqual(order.map((path) => expect.closeTo(whole.payoffs[path], 9)));
        expect([...shortfalls].map((shortfall) => shortfall === 0)).toEqual([...payoffs].map((paid) => paid !== 0));
        return { estimate: 0 };
      },
      { ...point, simulation: { steps: 4 } },
    );
  }
});

it('reads spots and scores, and leaves paths alone when their copies move', () => {
  const { diagnostics } = runAs(
    ({ problem }) => {
      const paths = problem.start(2);
      paths.advance([-1, 1]);
      paths.copy([1, 1, 0]).advance([1, 2, 3]);
      const [low, high] = paths.scores();
      return { estimate: 0, diagnostics: { spots: paths.spots(), step: paths.step, times: problem.times, low, high } };
    },
    { simulation: { steps: 4 } },
  );
  const spots = [-1, 1].map((z) => expect.closeTo(100 * Math.exp(0.03 / 4 + 0.1 * z), 10));
  expect(diagnostics).toMatchObject({ spots, step: 1, times: [0, 0.25, 0.5, 0.75, 1] });
  expect(diagnostics.low).toBeLessThan(diagnostics.high);
});

it('draws by its seed alone, whatever ran before', () => {
  const price = (seed) =>
    estimate({ model, contract: call, estimator: { type: 'plain', samples: 2e4 } }, { seed, plugins });
  const [first, other, again] = [1, 2, 1].map(price);
  expect(again).toEqual(first);
  expect(other.estimate).not.toBe(first.estimate);
});

it('reports outputs, and warns of a field that is not read', () => {
  const run = runAs(() => ({ estimate: 1, stderr: 0.1, outputs: { delta: { estimate: 0.5, stdError: 0.01 } } }));
  expect(run).toMatchObject({ stdError: null, interval: null, probability: null });
  expect(run.outputs.delta.interval).toEqual([expect.closeTo(0.4804, 4), expect.closeTo(0.5196, 4)]);
  expect(run.warnings).toEqual([{ code: 'unknown-field', message: expect.stringMatching(/own returned "stderr"/) }]);
});

it('takes a time in any form as years, and text as it is', () => {
  const parameters = { until: { type: 'time' }, note: { type: 'text', default: '' } };
  const timed = [
    defineEstimator({
      type: 'timed',
      parameters,
      run: (_, { until, note }) => ({ estimate: until, diagnostics: { note } }),
    }),
    defineContract({ type: 'timed', parameters, payoff: (_, { until }) => until }),
  ];
  const dated = { ...model, rate: 0, asOf: '2027-01-04' };
  const point = { model: dated, contract: call, estimator: { type: 'timed', until: '2027-03-18', note: '1Y' } };
  expect(estimate(point, { plugins: timed })).toMatchObject({ estimate: 0.2, diagnostics: { note: '1Y' } });
  const contract = { type: 'timed', until: '73D', monitoring: 1, maturity: 1 };
  const paid = estimate({ model: dated, contract, estimator: { type: 'mc', samples: 2 } }, { plugins: timed });
  expect(paid.estimate).toBe(0.2);

  const issuesOf = (changes) => checkPoint({ ...point, ...changes }, { plugins: timed }).issues;
  expect(issuesOf({ model })[0].message).toMatch(/needs today's as asOf/);
  expect(issuesOf({ estimator: { type: 'timed', until: 1, note: 'a\0' } })[0].path).toEqual(['estimator', 'note']);
});

describe('a mistake names the estimator and the seed:', () => {
  const circle = {};
  circle.self = circle;

  it.each([
    [() => null.x, /threw: Cannot read/],
    [() => 3, /returned 3, not \{ estimate/],
    [async () => null.x, /returned a promise/],
    [() => ({ estimate: NaN }), /returned NaN as estimate/],
    [() => ({ estimate: 1, stdError: -1 }), /returned -1 as stdError/],
    [() => ({ estimate: 1, outputs: { delta: 0.5 } }), /returned 0.5 as outputs.delta/],
    [() => ({ estimate: 1, diagnostics: circle }), /returned diagnostics that are not JSON/],
    [({ problem }) => problem.evaluate([1, 2, 3]), /threw: evaluate takes 2 normals for each path, and was given 3/],
    [({ problem }) => problem.evaluate([0, math.quantile(2)]), /threw: one of the normals is NaN/],
    [({ problem }) => problem.start(2).settle(), /threw: the paths cannot settle after 0 of their 2 steps/],
    [({ problem }) => problem.start(2).copy([2]), /threw: there is no path 2 among 2/],
    [({ problem }) => problem.start(2).advance([0]), /threw: advance takes 1 × 2 normals/],
    [({ random }) => random.normals(2.5), /threw: normals takes a whole number, not 2.5/],
  ])('%s', (run, cause) => {
    const message = new RegExp(`^With seed 9, the estimator own ${cause.source}`);
    expect(() => runAs(run, { simulation: { steps: 2 } })).toThrow(message);
  });
});

it("blames a contract's failure on the contract", () => {
  const broken = defineContract({ type: 'broken', payoff: () => NaN });
  const point = { contract: { type: 'broken', monitoring: 1, maturity: 1 } };
  expect(() => runAs(({ problem }) => problem.evaluate([0]), point, [broken])).toThrow(/9, the payoff of broken/);
});

it('refuses a problem that is kept beyond its run', () => {
  let kept;
  runAs(({ problem }) => ({ estimate: Number(Boolean((kept = problem))) }));
  expect(() => kept.evaluate([0])).toThrow(/only during their own run/);
});

it('has mathematics that holds at the edges', () => {
  expect([0, 0.5, 1, -1].map(math.quantile)).toEqual([-Infinity, 0, Infinity, NaN]);
  expect([-Infinity, Infinity, NaN].map(math.cdf)).toEqual([0, 1, NaN]);
  expect([math.pow(0, 0.5), math.log(0), math.exp(-Infinity)]).toEqual([0, -Infinity, 0]);
});
