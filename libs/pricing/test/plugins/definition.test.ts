import { canonicalPoint, checkPoint, defineContract, estimate, EstimateError } from '@tailrun/pricing';
import { describe, expect, it } from 'vitest';

const model = { type: 'black-scholes', spot: 100, rate: 0.05, volatility: 0.2 };
const estimator = { type: 'mc', samples: 100 };
const schedule = { monitoring: 4, maturity: 2 };
const payoff = () => 1;

function pointOf(plugin, fields = {}) {
  return { model, estimator, contract: { type: plugin.type, ...schedule, ...fields } };
}

describe('defineContract refuses', () => {
  const withParameters = (parameters) => ({ type: 'note', payoff, parameters });

  it.each([
    [undefined, /expected an object/],
    [{ payoff }, /type: is required/],
    [{ type: 'note' }, /"note".*payoff: /],
    [{ type: 'note', payoff: 3, shortfall: 'far' }, /payoff: must be a function; shortfall: must be a function/],
    [{ type: 'note', payoff, shortFall: payoff }, /shortFall/],
    [{ type: 'My Note', payoff }, /lower-case/],
    [{ type: 'asian', payoff }, /clashes with the built-in contract asian/],
    [{ type: 'asiandigital', payoff }, /clashes with the built-in contract asian-digital/],
    [{ type: 'note', payoff, assets: 0 }, /assets: /],
    [withParameters({ strike: 100 }), /parameters\.strike: expected \{ type/],
    [withParameters({ strike: { type: 'float' } }), /parameters\.strike\.type: expected/],
    [withParameters({ strike: { type: 'number', minimum: 0 } }), /minimum/],
    [withParameters({ strike: { type: 'number', min: 2, max: 1 } }), /min of 2 above its max of 1/],
    [withParameters({ strike: { type: 'number', min: 0, default: -1 } }), /default -1/],
    [withParameters({ right: { type: 'choice', choices: ['call'], default: 'put' } }), /default "put"/],
    [withParameters({ maturity: { type: 'number' } }), /every contract has already/],
    [withParameters({ 'a.b': { type: 'number' } }), /letters, digits and underscores/],
    [withParameters({ constructor: { type: 'number' } }), /every object/],
    [
      withParameters({ callLevel: { type: 'number' }, call_level: { type: 'number' } }),
      /cannot be told from callLevel/,
    ],
  ])('%j', (definition, message) => {
    expect(() => defineContract(definition)).toThrow(message);
  });
});

describe('the list of plug-ins', () => {
  const note = defineContract({ type: 'my-note', payoff });

  it('may not define a type twice, or hold anything else', () => {
    const twin = defineContract({ type: 'mynote', payoff });
    expect(() => estimate(pointOf(note), { plugins: [note, twin] })).toThrow(/Two plug-ins define/);
    expect(() => estimate(pointOf(note), { plugins: [{ type: 'my-note', payoff }] })).toThrow(/defineContract/);
    expect(() => estimate(pointOf(note), { plugins: note })).toThrow(/must be a list/);
  });

  it('holds for one call only', () => {
    estimate(pointOf(note), { plugins: [note] });
    expect(() => estimate(pointOf(note))).toThrow(/contract.type: must be one of/);
  });

  it("puts the module's hash into a point's identity", () => {
    const { point } = checkPoint(pointOf(note), { plugins: [note] });
    const [first, second] = ['a', 'b'].map((hash) => canonicalPoint(point, { plugins: [{ ...note, hash }] }));
    expect(first).not.toBe(second);
  });
});

describe('parameters', () => {
  const note = defineContract({
    type: 'note',
    assets: 'any',
    parameters: {
      strike: { type: 'number', min: 0 },
      weights: { type: 'numbers', max: 1, default: [1] },
      count: { type: 'integer', default: 2 },
      memory: { type: 'boolean', default: false },
      right: { type: 'choice', choices: ['call', 'put'], default: 'call' },
    },
    check({ weights, count }, assets) {
      if (count === 13) throw new Error('unlucky');
      if (weights.length !== assets) return 'needs a weight for each asset';
    },
    payoff,
  });
  const check = (fields) => checkPoint(pointOf(note, fields), { plugins: [note] });

  it('get their defaults, and pass again unchanged', () => {
    const { point } = check({ strike: 5 });
    const defaults = { weights: [1], count: 2, memory: false, right: 'call' };
    expect(point.contract).toEqual({ type: 'note', ...schedule, strike: 5, ...defaults });
    expect(checkPoint(point, { plugins: [note] })).toEqual({ point });
  });

  it('are all checked at once', () => {
    const { issues } = check({ weights: [0, 2], count: 0.5, memory: 1, right: 'straddle', monitoring: 'continuous' });
    const fields = issues.map(({ path }) => path.slice(1).join('.'));
    expect(fields).toEqual(['strike', 'weights.1', 'count', 'memory', 'right', 'monitoring']);
  });

  it("go through the plug-in's own check", () => {
    expect(check({ strike: 5, weights: [1, 1] }).issues).toEqual([
      { path: ['contract'], message: 'needs a weight for each asset' },
    ]);
    expect(check({ strike: 5, count: 13 }).issues[0].message).toBe('the check of note threw: unlucky');
  });

  it('may not ask for more assets or spots than the contract can have', () => {
    const pair = { type: 'multi-black-scholes', spots: [1, 1], volatilities: [0.2, 0.2], rate: 0, correlation: 0 };
    const single = defineContract({ type: 'single', payoff });
    expect(checkPoint({ ...pointOf(single), model: pair }, { plugins: [single] }).issues[0].message).toMatch(
      /on 1 asset/,
    );
    const long = { ...pointOf(note, { strike: 1, weights: [1, 1], monitoring: 60_000 }), model: pair };
    expect(checkPoint(long, { plugins: [note] }).issues[0].message).toMatch(/120000 spots.*limit of 100000/);
  });
});

describe('a path', () => {
  const riskless = { type: 'multi-black-scholes', spots: [100, 50], volatilities: [0, 0], rate: 0.05, correlation: 0 };
  const times = [0, 0.5, 1, 1.5, 2];
  const closeTo = (values) => values.map((value) => expect.closeTo(value, 10));

  it("holds today and the contract's dates on a finer grid, whatever the last payoff did to it", () => {
    const seen = [];
    const spy = defineContract({
      type: 'spy',
      assets: 2,
      payoff(path) {
        seen.push(structuredClone(path));
        path.spots.reverse().push(0);
        path.assets[1].shift();
        return 1;
      },
    });
    estimate({ ...pointOf(spy), model: riskless, simulation: { steps: 12 } }, { plugins: [spy] });

    const assets = [100, 50].map((spot) => closeTo(times.map((time) => spot * Math.exp(0.05 * time))));
    const toMaturity = closeTo(times.map((time) => Math.exp(0.05 * (2 - time))));
    expect(seen).toEqual(Array(100).fill({ spots: assets[0], assets, times, toMaturity }));
  });
});

describe('a run fails with the message and the seed', () => {
  it.each([
    [() => NaN, 'returned NaN, not a finite number'],
    [() => -Infinity, 'returned -Infinity, not a finite number'],
    [() => {}, 'returned undefined, not a finite number'],
    [() => true, 'returned a value of type boolean, not a finite number'],
    [async () => 1, 'returned a promise, not a finite number'],
    [({ spots }) => (spots[4] > 130 ? JSON.parse('') : 0), 'threw: Unexpected end of JSON input'],
  ])('on the payoff %s', (payoff, message) => {
    const broken = defineContract({ type: 'broken', payoff });
    const run = () => estimate(pointOf(broken), { seed: 41, plugins: [broken] });
    expect(run).toThrow(EstimateError);
    expect(run).toThrow(`With seed 41, the payoff of broken ${message}`);
  });
});
