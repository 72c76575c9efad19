import { experimentJsonSchema, runsWanted } from '@tailrun/experiment';
import { estimate } from '@tailrun/pricing';
import { tradeCases } from '@tailrun/testing';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { read, refusal, swept } from './files';
import { run, summarise } from './samples';

const TRADE = `model:
  type: black-scholes
  asOf: 2027-01-04
  spot: 100
  rate: { times: [2027-04-05, 2028-01-04], zeroRates: [4.8%, 3.6%] }
  volatility: { times: [3M, 1Y], volatilities: [28%, 23%] }
  cashDividends: [{ time: 2027-04-14, amount: 3 }, { time: 0.8, share: 2% }]
contract: { type: asian, right: call, strike: 100, monitoring: [2027-02-01, 2027-03-15, 1Y], maturity: 1Y }
`;
const sweepOf = (axis) => `${TRADE}sweep:\n  ${axis}\n`;
const pointOf = (...source) => read(...source).points[0].point;

test('a point keeps its dates and tenors, and its percentages become numbers', () => {
  expect(pointOf(TRADE)).toMatchObject({
    model: {
      asOf: '2027-01-04',
      rate: { times: ['2027-04-05', '2028-01-04'], zeroRates: [0.048, 0.036] },
      cashDividends: [{ time: '2027-04-14' }, { time: 0.8, share: 0.02 }],
    },
    contract: { monitoring: ['2027-02-01', '2027-03-15', '1Y'], maturity: '1Y' },
  });
});

test.each([
  TRADE.replace('3M', '3 m'),
  TRADE.replace('2027-01-04', '"2027-01-04T00:00:00.000Z"'),
  TRADE.replace('2027-02-01', '2027/2/1'),
  `%YAML 1.1\n---\n${TRADE}`,
])('reads the other spellings of a time as the same point: %#', (text) => {
  expect(pointOf(text)).toEqual(pointOf(TRADE));
});

test.each([
  ['contract.maturity', '[1Y, 2028-06-16, 2]', ['1Y', '2028-06-16', 2]],
  ['contract.monitoring', '[4, [3M, 6M], continuous]', [4, ['3M', '6M'], 'continuous']],
  ['contract.pastFixings', '[[], [95, 96]]', [[], [95, 96]]],
  ['model.rate', '[2%, { times: [1Y], zeroRates: [3%] }]', [0.02, { times: ['1Y'], zeroRates: [0.03] }]],
  ['model.rate.zeroRates.1', '{ from: 3%, to: 4%, count: 2 }', [0.03, 0.04]],
  ['model.rate.zeroRates', '[[1%, 2%]]', [[0.01, 0.02]]],
  ['model.cashDividends.0.amount', '[0, 3]', [0, 3]],
  ['model.asOf', '[2027-01-04, 2027-01-05]', ['2027-01-04', '2027-01-05']],
])('sweeps %s', (path, axis, values) => {
  const text = sweepOf(`${path}: ${axis}`);
  expect(swept(read(text), path)).toEqual(values);
  expect(fitsEditorSchema(parse(text))).toBe(true);
});

test('overrides a date, a node and a whole curve', () => {
  const overrides = ['contract.maturity=2028-03-17', 'model.volatility.volatilities.1=25%', 'model.rate=1%'];
  expect(pointOf(TRADE, ...overrides)).toMatchObject({
    model: { rate: 0.01, volatility: { volatilities: [0.28, 0.25] } },
    contract: { maturity: '2028-03-17' },
  });
});

test.each([
  [TRADE.replace('2027-03-15', '15/03/2027'), 'contract.monitoring.1', 'a date such as 2027-12-17'],
  [TRADE.replace('2027-03-15', '2027-02-30'), 'contract.monitoring.1', 'a date such as 2027-12-17'],
  [TRADE.replace('2027-02-01', '2026-02-01'), 'contract.monitoring.0', 'has passed'],
  [TRADE.replace('zeroRates', 'zeroRate'), 'model.rate.zeroRate', 'Did you mean zeroRates?'],
  [TRADE.replace(/\[2027-02-01.*?\]/, '[4, 12]'), 'contract.monitoring.0', 'move it under sweep'],
  [sweepOf('model.rate: { times: [1Y], zeroRates: [3%] }'), 'sweep.model.rate', 'Expected a list of values'],
])('names the field of a slip: %#', (text, field, cause) => {
  expect(refusal(text)).toMatchObject([{ field, message: expect.stringContaining(cause) }]);
});

test('a trade that expires worthless today is worth exactly 0, and needs no more runs', () => {
  const expired = estimate(pointOf(TRADE, 'contract.maturity=2027-01-04', 'contract.monitoring=1'));
  const runs = [run(0, expired), run(0, expired)];
  expect(summarise(runs)).toMatchObject({ mean: 0, stdError: 0, warnings: [] });
  expect(runsWanted({ relativeError: 0.01, min: 2, max: 100 }, summarise(runs))).toBe(2);
});

const fitsEditorSchema = new Ajv({ strictTypes: false }).compile(JSON.parse(JSON.stringify(experimentJsonSchema())));

test("the editors' schema takes every trade, and marks a time that is none", () => {
  expect(tradeCases.filter(({ model, contract }) => !fitsEditorSchema({ model, contract }))).toEqual([]);
  expect(fitsEditorSchema(parse(TRADE))).toBe(true);
  expect(fitsEditorSchema(parse(TRADE.replace('3M', 'soon')))).toBe(false);
});
