import { expect, it } from 'vitest';
import { describeAmong, namingColumns } from '../src';

const namesOf = (values) => values.map(describeAmong(values));
const tableOf = (rows) => namingColumns(rows).map(({ title, text }) => [title, ...rows.map(text)]);

it('names a section by its label, and by its fields only where that is shared', () => {
  const sections = [
    { type: 'mc', samples: 1, label: 'Crude' },
    { type: 'ams', samples: 2, label: 'Split' },
    { type: 'ams', samples: 3, label: 'Split' },
    { type: 'mc', samples: 4 },
  ];
  expect(namesOf(sections)).toEqual(['Crude', 'Split samples=2', 'Split samples=3', 'mc']);
});

it('names each of many cases by what sets it apart', () => {
  const base = { type: 'bs', spot: 100, rate: 0.03, dividend: 0, volatility: 0.2 };
  const changes = [
    {},
    { spot: 90 },
    { rate: 0 },
    { dividend: 0.01 },
    { volatility: 0.3 },
    { volatility: 0.4, rate: 0 },
  ];
  expect(namesOf(changes.map((change) => ({ ...base, ...change })))).toEqual([
    'bs',
    'bs spot=90',
    'bs rate=0',
    'bs dividend=0.01',
    'bs volatility=0.3',
    'bs volatility=0.4',
  ]);
});

it('gives labelled rows only the columns that the label does not settle', () => {
  const rows = [
    ['A', 90],
    [undefined, 100],
  ].flatMap(([label, strike]) =>
    [1, 2].map((spot) => ({
      label,
      contract: { type: 'asian', strike },
      parameters: { 'contract.strike': strike, 'model.spot': spot },
    })),
  );
  expect(tableOf(rows)).toEqual([
    ['label', 'A', 'A', 'asian', 'asian'],
    ['spot', '1', '2', '1', '2'],
  ]);
});
