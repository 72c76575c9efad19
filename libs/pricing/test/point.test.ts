import { PointError, canonicalExtras, canonicalPoint, checkPoint, estimate } from '@tailrun/pricing';
import { describe, expect, it, onTestFinished } from 'vitest';
import { z } from 'zod';
import { canonicalValue } from '../src/point/canonical';
import { simulationSchema } from '../src/point/point';
import { blackScholes, estimatorTypes, heston, kou, problems, twoAssets } from './support/catalogue';

const call = { type: 'european', right: 'call', strike: 100, maturity: 1 };
const barrier = { ...call, type: 'barrier', knock: 'out', monitoring: 3 };
const valid = { model: blackScholes, contract: call, estimator: { type: 'mc' } };
const threeAssets = (correlation) => ({
  model: { type: 'multi-black-scholes', spots: [1, 1, 1], rate: 0, volatilities: [0.2, 0.2, 0.2], correlation },
  contract: { type: 'multistrike', strikes: [1, 1, 1], maturity: 1 },
});

const completed = (changes) => checkPoint({ ...valid, ...changes }).point;

describe('checkPoint', () => {
  it('fills in every default', () => {
    const { dividend, ...model } = blackScholes;
    expect(completed({ model, contract: { ...call, type: 'digital' } })).toEqual({
      model: { ...model, dividend: 0 },
      contract: { ...call, type: 'digital', payout: 1 },
      estimator: { type: 'mc', samples: 100_000 },
      simulation: { scheme: 'exact', steps: 1 },
    });
    expect(completed({ estimator: undefined }).estimator.type).toBe('auto');
  });

  it.each(estimatorTypes)('accepts %s with no options, and then its own result unchanged', (type) => {
    const points = problems.flatMap(({ model, contract }) => completed({ model, contract, estimator: { type } }) ?? []);
    expect(points.length).toBeGreaterThan(0);
    for (const point of points) expect(checkPoint(JSON.parse(JSON.stringify(point)))).toEqual({ point });
  });

  it('rounds the steps up to a multiple of the dates', () => {
    const steps = (changes) =>
      completed({ contract: { ...barrier, upper: 120, monitoring: 50 }, ...changes }).simulation.steps;
    expect([steps({}), steps({ simulation: { steps: 1 } }), steps({ simulation: { steps: 101 } })]).toEqual([
      50, 50, 150,
    ]);
    expect(steps({ model: heston })).toSatisfy((count) => count > 50 && count % 50 === 0);
  });

  it.each(['auto', 'cross-entropy'])('states the steps on which %s prices a continuous lookback', (type) => {
    const contract = { type: 'lookback', right: 'call', strike: 200, monitoring: 'continuous', maturity: 1 };
    const steps = (changes) => completed({ contract, estimator: { type }, ...changes }).simulation.steps;
    expect([steps({}), steps({ simulation: { steps: 1 } }), steps({ simulation: { steps: 9 } })]).toEqual([8, 8, 9]);
    expect(steps({ estimator: { type: 'mc' } })).toBe(1);
  });

  it.each([
    ['model.etaUp', 'expected spot infinite', { model: { ...kou, etaUp: 1 } }],
    ['model.volatility', 'Did you mean 20%', { model: { ...blackScholes, volatility: 20 } }],
    ['model.spot', 'above 0', { model: { ...blackScholes, spot: 0 } }],
    ['model.rate', 'NaN', { model: { ...blackScholes, rate: NaN } }],
    ['model.rho', 'at most 1', { model: { ...heston, rho: 1.01 } }],
    ['model.type', 'one of black-scholes, heston', { model: { type: 'constructor' } }],
    ['model', 'is required', { model: undefined }],
    ['model', 'sigma', { model: { ...blackScholes, sigma: 0.2 } }],
    ['model.correlation', 'below −1/2', threeAssets(-0.51)],
    [
      'model.correlation',
      'first 3 assets contradict',
      threeAssets([
        [1, 0.9, 0.9],
        [0.9, 1, 0],
        [0.9, 0, 1],
      ]),
    ],
    [
      'model.correlation',
      'not positive semi-definite',
      threeAssets([
        [1, 1, 0.5],
        [1, 1, 0.4],
        [0.5, 0.4, 1],
      ]),
    ],
    [
      'model.correlation',
      '3 × 3',
      threeAssets([
        [1, 0],
        [0, 1],
      ]),
    ],
    [
      'model.correlation.1.0',
      'symmetric',
      threeAssets([
        [1, 0.5, 0],
        [0.4, 1, 0],
        [0, 0, 1],
      ]),
    ],
    [
      'model.correlation.2.2',
      'diagonal',
      threeAssets([
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 0.9],
      ]),
    ],
    ['model.volatilities', 'but has 1', { model: { ...twoAssets, volatilities: [0.2] } }],
    ['contract.type', 'the model has 2', { model: twoAssets }],
    ['contract.type', 'with 2 spots', { contract: { type: 'spread', strike: 1, maturity: 1 } }],
    ['contract.strikes', 'but has 3', { ...threeAssets(0), model: twoAssets }],
    ['contract.maturity', 'at least 0', { contract: { ...call, maturity: -1 } }],
    ['contract.strike', 'is required', { contract: { ...call, strike: undefined } }],
    ['contract', '`lower`, `upper` or both', { contract: barrier }],
    ['contract.lower', 'on date 2', { contract: { ...barrier, lower: [90, 120, 90], upper: 110 } }],
    ['contract.upper', '3 monitoring dates', { contract: { ...barrier, upper: [110, 120] } }],
    [
      'contract.upper',
      'one level under continuous',
      { contract: { ...barrier, upper: [110], monitoring: 'continuous' } },
    ],
    ['contract.monitoring', 'or "continuous"', { contract: { ...barrier, upper: 110, monitoring: 'daily' } }],
    ['estimator.samples', 'at least 2', { estimator: { type: 'mc', samples: 1 } }],
    ['simulation.scheme', 'exact for kou', { model: kou, simulation: { scheme: 'qe' } }],
    ['simulation.steps', 'once rounded up', { contract: { ...barrier, upper: 110 }, simulation: { steps: 100_000 } }],
  ])('refuses a bad %s, saying "%s"', (path, cause, changes) => {
    const { issues } = checkPoint({ ...valid, ...changes });
    expect(issues.map((issue) => [issue.path.join('.'), issue.message])).toEqual([
      [path, expect.stringContaining(cause)],
    ]);
  });

  it('lists the faults of all sections at once', () => {
    const { issues } = checkPoint({
      model: { ...kou, etaUp: 0.5 },
      contract: {},
      estimator: 'mc',
      simulation: { steps: 0 },
    });
    expect(issues.map(({ path }) => path[0])).toEqual(['model', 'contract', 'estimator', 'simulation']);
  });

  it.each([[null], ['text'], [[]]])('refuses %j', (input) => {
    expect(checkPoint(input).issues).toEqual([{ path: [], message: expect.stringContaining('expected an object') }]);
  });

  it('takes a stored result for its point', () => {
    const point = completed({});
    expect(checkPoint({ index: 0, ...point, runs: 50, mean: 1.5 })).toEqual({ point });
  });
});

describe('estimate', () => {
  it('throws what checkPoint would list', () => {
    const run = () => estimate({ ...valid, model: { ...kou, etaUp: 1 } });
    expect(run).toThrow(PointError);
    expect(run).toThrow(/^model\.etaUp: must be above 1/);
  });

  it.each([-1, 0.5, 2 ** 53, NaN])('refuses the seed %d', (seed) => {
    expect(() => estimate(valid, { seed })).toThrow(/^seed: /);
  });
});

describe('canonicalPoint', () => {
  const identity = (changes) => canonicalPoint(completed(changes));
  const reversed = (object) => Object.fromEntries(Object.entries(object).reverse());

  it('does not depend on the order of keys', () => {
    const point = completed({ ...threeAssets(0.5), estimator: { type: 'ams' } });
    const reordered = reversed(Object.fromEntries(Object.entries(point).map(([name, spec]) => [name, reversed(spec)])));
    expect(canonicalPoint(reordered)).toBe(canonicalPoint(point));
  });

  it('is the same whether defaults are written or left out', () => {
    const written = { estimator: { type: 'mc', samples: 100_000 }, simulation: { scheme: 'exact', steps: 1 } };
    expect(identity(written)).toBe(identity({}));
    expect(identity({ estimator: { type: 'ams', discard: 0.7 } })).toBe(identity({ estimator: { type: 'ams' } }));
    const { model, contract } = threeAssets(0);
    expect(identity({ model: { ...model, dividends: [0, 0, 0] }, contract })).toBe(identity({ model, contract }));
  });

  it('is the same for a point stored before an option with a default was added', () => {
    const point = completed({ estimator: { type: 'ams' } });
    const { score, ...older } = point.estimator;
    expect(canonicalPoint({ ...point, estimator: older })).toBe(canonicalPoint(point));
  });

  it('differs with any value, however slightly', () => {
    const variants = [
      {},
      { model: { ...blackScholes, volatility: 0.25 * (1 + Number.EPSILON) } },
      { contract: { ...call, right: 'put' } },
      { contract: { ...call, type: 'digital' } },
      { estimator: { type: 'antithetic' } },
      { estimator: { type: 'mc', samples: 100_001 } },
      { simulation: { steps: 2 } },
      { simulation: { scheme: 'euler', steps: 1 } },
    ];
    expect(new Set(variants.map(identity)).size).toBe(variants.length);
  });

  it('sorts keys and leaves out defaults at every depth, in lists and unions too', () => {
    const node = z.strictObject({ time: z.number(), amount: z.number(), kind: z.string().default('cash') });
    const curve = z.strictObject({ nodes: z.array(node), smooth: z.boolean().default(false) });
    const schema = z.strictObject({
      rate: z.union([z.number(), curve]).optional(),
      options: z.strictObject({ order: z.int().default(2) }).prefault({}),
    });
    const written = { rate: { smooth: false, nodes: [{ time: 1, kind: 'cash', amount: 3 }] }, options: { order: 2 } };
    expect(canonicalValue(written, schema)).toBe('{rate:{nodes:[{amount:3,time:1}]}}');
    expect(canonicalValue({ rate: 0.5, options: { order: 3 } }, schema)).toBe('{options:{order:3},rate:0.5}');
  });

  it('is the same after `simulation` gains a field with a default', () => {
    const point = completed({});
    const before = canonicalPoint(point);
    simulationSchema.shape.bridge = z.boolean().default(true);
    onTestFinished(() => void delete simulationSchema.shape.bridge);
    const withBridge = (bridge) => canonicalPoint({ ...point, simulation: { ...point.simulation, bridge } });
    expect(withBridge(true)).toBe(before);
    expect(withBridge(false)).not.toBe(before);
  });

  it('leaves a further section to the extras', () => {
    const point = completed({});
    const withRisk = { ...point, risk: { position: 'short', level: 0.999 } };
    expect(canonicalPoint(withRisk)).toBe(canonicalPoint(point));
    expect([point, withRisk].map(canonicalExtras)).toEqual(['', 'risk:{level:0.999}']);
  });

  it('keeps its form, since the seeds of stored runs derive from it', () => {
    expect(identity({})).toBe(
      '{dividend:0.01,rate:0.04,spot:100,type:"black-scholes",volatility:0.25}' +
        '{maturity:1,right:"call",strike:100,type:"european"}{type:"mc"}{scheme:"exact",steps:1}',
    );
  });
});

describe('keys beside the sections', () => {
  it.each([
    [{ seed: 7 }, 'seed: belongs in the second argument'],
    [{ samples: 1000 }, 'samples: belongs inside estimator'],
    [{ steps: 12 }, 'steps: belongs inside simulation'],
    [{ estimater: { type: 'mc' } }, 'estimater: is not a section of a point. Did you mean estimator?'],
    [{ simulations: { steps: 12 } }, 'simulations: is not a section of a point. Did you mean simulation?'],
  ])('are refused where %j would be ignored', (extra, message) => {
    expect(() => estimate({ model: blackScholes, contract: call, ...extra })).toThrow(message);
  });

  it('are let through in a stored point and its run', () => {
    const stored = { ...completed({}), index: 0, parameters: {}, runs: 50, seed: 7, estimate: 10 };
    expect(estimate(stored, { seed: 7 })).toEqual(estimate(valid, { seed: 7 }));
  });
});
