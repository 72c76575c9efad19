import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { experimentJsonSchema } from '@tailrun/experiment';
import { referenceCases } from '@tailrun/testing';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { BASE, MODEL, sweepOf } from './files';

const validate = new Ajv({ strictTypes: false }).compile(JSON.parse(JSON.stringify(experimentJsonSchema())));
const faultsIn = (value) => (validate(value) ? [] : validate.errors);

// The schema knows the built-in contracts only.
const examples = readdirSync('examples', { recursive: true, encoding: 'utf8' }).filter(
  (file) => file.endsWith('.yaml') && !/^(plugins|programs)/.test(file),
);

test.each(examples)('%s points editors to the schema', (file) => {
  const text = readFileSync(join('examples', file), 'utf8');
  const pointer = /^# yaml-language-server: \$schema=(\S+)$/m.exec(text)?.[1] ?? '';
  expect(resolve('examples', dirname(file), pointer)).toBe(resolve('examples/experiment.schema.json'));
  expect(faultsIn(parse(text))).toEqual([]);
});

test('takes every reference case', () => {
  expect(referenceCases.flatMap(({ model, contract }) => faultsIn({ model, contract }))).toEqual([]);
});

test.each([
  BASE.replace('0.2', '20%').replace('1000', '1_000'),
  `${BASE}runs: { relativeError: 1%, max: 100 }\nx-anchors: [1]`,
  sweepOf('model.volatility: { from: 10%, to: 0.4, count: 3, scale: log }', 'estimator: [mc, { type: mc }]'),
  sweepOf('contract.lower, contract.upper: [[1, 2]]', 'model.spots.0: [1]', 'contract.strike: [1, null]'),
  `${MODEL}\nbook: trades.csv`,
  `${MODEL}\nbook: { file: trades.xlsx, dates: day-first }\nreference: 1.5`,
  sweepOf('reference: [1, null]', 'label: [a]', 'estimator: [{ type: mc, label: Crude }]'),
  sweepOf('contract.strike: [1, 2]').replace('strike: 110,', ''),
])('takes %j', (text) => expect(faultsIn(parse(text))).toEqual([]));

test.each([
  MODEL,
  BASE.replace('strike: 110,', ''),
  BASE.replace('volatility', 'volatilty'),
  BASE.replace('european', 'american'),
  BASE.replace('0.2', '20'),
  BASE.replace('110', '110%'),
  `${BASE}sed: 1`,
  sweepOf('model.volatilty: [1]'),
  sweepOf('model.spot: []'),
  sweepOf('model.spot: { from: 1, to: 2 }'),
])('marks %j', (text) => expect(faultsIn(parse(text))).not.toEqual([]));
