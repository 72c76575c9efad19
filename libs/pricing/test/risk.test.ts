import { inverseNormalCdf, normalCdf } from '@tailrun/kernels';
import { checkPoint, defineContract, estimate, referenceOutputs } from '@tailrun/pricing';
import { outputsCases } from '@tailrun/testing';
import { describe, expect, it } from 'vitest';
import { SIGMAS, average, warningCodes } from './support/statistics';

const model = { type: 'black-scholes', spot: 100, rate: 0.05, dividend: 0.01, volatility: 0.2 };
const option = (right, strike, type = 'european') => ({ type, right, strike, maturity: 1 });
const barrier = (terms) => ({ ...option('call', 100, 'barrier'), knock: 'out', monitoring: 'continuous', ...terms });
const DISCOUNT = Math.exp(-0.05);

function truthOf(point) {
  const found = referenceOutputs(checkPoint(point).point);
  return Object.fromEntries(Object.entries(found).map(([name, { value }]) => [name, value]));
}

/** Within its own error of the truth, and that error within a share of the expected shortfall. */
function expectRight(run, truth, relativeError) {
  expect(Object.keys(truth)).toEqual(['valueAtRisk', 'expectedShortfall']);
  const size = Math.abs(truth.expectedShortfall);
  for (const [name, value] of Object.entries(truth)) {
    const { estimate, stdError } = run.outputs[name];
    expect(stdError, name).toBeLessThanOrEqual(relativeError * size);
    expect(Math.abs(estimate - value), `${name}: ${estimate} against ${value}`).toBeLessThanOrEqual(
      SIGMAS * stdError + 1e-9 * size,
    );
  }
}

describe('references', () => {
  it.each(outputsCases.filter(({ risk, contract }) => risk && contract.type === 'european'))('match $id', (one) => {
    const truth = truthOf(one);
    for (const [name, value] of Object.entries(one.outputs)) expect(truth[name] / value).toBeCloseTo(1, 6);
  });

  it.each([
    ['short', 1],
    ['long', -1],
  ])('match the lognormal formulas for a %s forward under a drift', (position, sign) => {
    const truth = truthOf({ model, contract: option('call', 1e-9), risk: { level: 0.999, position, drift: 0.07 } });
    const z = sign * inverseNormalCdf(0.999);
    expect(truth.valueAtRisk).toBeCloseTo(sign * DISCOUNT * 100 * Math.exp(0.05 + 0.2 * z), 4);
    expect(truth.expectedShortfall).toBeCloseTo(
      (sign * DISCOUNT * 100 * Math.exp(0.07) * normalCdf(sign * (0.2 - z))) / 0.001,
      4,
    );
  });

  it('grow with the notional, and change sides with its sign', () => {
    const at = (notional, position) =>
      truthOf({ model, contract: { ...option('call', 50), notional }, risk: { position } });
    expect(at(-3, 'long').valueAtRisk).toBeCloseTo(3 * at(1, 'short').valueAtRisk, 9);
    expect(at(-3, 'short').expectedShortfall).toBeCloseTo(3 * at(1, 'long').expectedShortfall, 9);
    expect(at(1, 'long').valueAtRisk).toBeLessThan(0);
  });

  it('are left out where a barrier cuts the tail too short to measure', () => {
    expect(truthOf({ model, contract: barrier({ upper: 130, monitoring: 12 }), risk: { level: 0.999999 } })).toEqual(
      {},
    );
  });
});

const CASES = {
  'a call at 90%': [option('call', 100), { level: 0.9 }],
  'a call at 1 − 1e-12': [option('call', 100), { level: 1 - 1e-12 }],
  'a put under a drift': [option('put', 100), { level: 0.999999, drift: 0.07 }],
  'a call that pays less often than the tail': [option('call', 300), { level: 0.9999 }],
  'a digital that pays more often than the tail': [option('call', 150, 'digital'), { level: 0.99 }],
  'a digital that pays less often': [option('call', 220, 'digital'), { level: 0.999 }],
  'a negative notional, which makes a long position short': [
    { ...option('put', 90), notional: -250 },
    { level: 0.999, position: 'long' },
  ],
  'a long call that may expire worthless': [option('call', 100), { position: 'long' }],
  'a long call that seldom does': [option('call', 45), { level: 0.999999, position: 'long' }],
  'a long put that hardly can': [option('put', 260), { level: 0.9999, position: 'long' }],
  'a continuous lookback': [{ ...option('call', 100, 'lookback'), monitoring: 'continuous' }, { level: 0.9999 }],
};

describe.each([
  [{ type: 'auto', samples: 8192 }, 0.01],
  [{ type: 'subset', samples: 4000 }, 0.4],
  [{ type: 'ams', samples: 2000 }, 0.3],
])('$type', (estimator, relativeError) => {
  it.each(Object.entries(CASES))('gives the risk of %s', (_, [contract, risk]) => {
    const point = { model, contract, risk, estimator, simulation: estimator.type === 'ams' ? { steps: 32 } : {} };
    expectRight(estimate(point), truthOf(point), relativeError);
  });
});

describe('auto', () => {
  it.each([
    ['a knock-out, by whether it is touched', barrier({ upper: 130 }), { level: 0.999 }],
    ['a knock-in', barrier({ knock: 'in', lower: 80 }), { level: 0.9999 }],
    ['a narrow corridor', barrier({ lower: 96, upper: 105, monitoring: 50 }), { level: 0.9999 }],
    [
      'a long digital, which says nothing of where it fails',
      option('call', 38, 'digital'),
      { level: 0.999999, position: 'long' },
    ],
  ])('gives the risk of %s', (_, contract, risk) => {
    const point = { model, contract, risk };
    expectRight(estimate(point), truthOf(point), 0.03);
  });

  it('gives the risk of a call whose variance is infinite', () => {
    const heavy = { type: 'heston', spot: 100, rate: 0.02, v0: 0.09, theta: 0.09, kappa: 1, xi: 1, rho: 0.5 };
    const point = { model: heavy, contract: { ...option('call', 100), maturity: 2 }, risk: { level: 0.999 } };
    expectRight(estimate({ ...point, estimator: { type: 'auto', samples: 8192 } }), truthOf(point), 0.02);
  });

  it("finds both sides of a plug-in's tail, where it also gains", () => {
    const squared = defineContract({
      type: 'squared',
      payoff: ({ spots }) => ((Math.log(spots[1] / 100) - 0.02) / 0.2) ** 2 - 1,
    });
    const contract = { type: 'squared', maturity: 1, monitoring: 1 };
    const run = estimate({ model, contract, risk: { level: 0.99999 } }, { plugins: [squared] });
    const z = inverseNormalCdf(1 - 0.5e-5);
    const meanSquare = (2 * z * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI) / 1e-5 + 1;
    expectRight(run, { valueAtRisk: DISCOUNT * (z * z - 1), expectedShortfall: DISCOUNT * (meanSquare - 1) }, 0.002);
  });
});

it.each([
  ['mc, with ten paths in the tail', { type: 'mc', samples: 1000 }, 0.99, 1000],
  ['subset', { type: 'subset', samples: 1000 }, 0.99999, 150],
])('leaves no bias that many runs of %s would show', (_, estimator, level, count) => {
  const point = { model, contract: option('call', 100), estimator, risk: { level } };
  const runs = Array.from({ length: count }, (_, seed) => estimate(point, { seed }));
  for (const [name, value] of Object.entries(truthOf(point))) {
    const errors = runs.map(({ outputs }) => outputs[name].estimate - value);
    const stdError = Math.sqrt(average(errors.map((error) => error * error)) / count);
    expect(stdError / value).toBeLessThan(0.008);
    expect(Math.abs(average(errors)) / stdError, name).toBeLessThan(SIGMAS);
    const covered = runs.filter(
      ({
        outputs: {
          [name]: { interval },
        },
      }) => interval[0] <= value && value <= interval[1],
    );
    expect(covered.length / count, name).toBeGreaterThan(0.87);
  }
});

it.each([
  ['mc', option('call', 100), { level: 0.9999999 }],
  ['subset', option('call', 42, 'digital'), { level: 0.9999999, position: 'long' }],
])('warns where %s cannot reach the level, and gives no error bar', (type, contract, risk) => {
  const run = estimate({ model, contract, risk, estimator: { type, samples: 1000 } });
  expect(warningCodes(run)).toContain('tail-not-reached');
  expect(run.outputs.valueAtRisk.stdError).toBeNull();
});

it('warns where mc finds the quantile on an atom, but no path beyond it', () => {
  const run = estimate({
    model,
    contract: option('call', 38, 'digital'),
    risk: { position: 'long' },
    estimator: { type: 'mc', samples: 1000 },
  });
  expect(warningCodes(run)).toEqual(['tail-not-reached']);
  expect(run.outputs).toMatchObject({ valueAtRisk: { stdError: 0 }, expectedShortfall: { stdError: null } });
});

it.each(['auto', 'mc', 'subset', 'ams'])("leaves the bits of %s's price alone", (type) => {
  const point = { model, contract: option('call', 150), estimator: { type, samples: 1000 } };
  const [alone, withRisk] = [estimate(point), estimate({ ...point, risk: { drift: 0.2 } })];
  expect(alone).not.toHaveProperty('outputs');
  expect([withRisk.estimate, withRisk.stdError]).toEqual([alone.estimate, alone.stdError]);
});

it('refuses an estimator that gives no risk outputs, and names those that do', () => {
  const point = { model, contract: option('call', 100), estimator: { type: 'qmc' }, risk: {} };
  expect(() => estimate(point)).toThrow(/qmc gives no value at risk.*These do: auto, mc, ams, subset/);
});
