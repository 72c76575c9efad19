import { toCsv } from '@tailrun/documents/csv';
import { PointColumns, runColumns } from '@tailrun/experiment';
import { expect, test } from 'vitest';
import { summarise } from './samples';

const cell = (value) => toCsv([['value', (row) => row]], [value]).slice('value\n'.length, -1);

test.each([
  [0.1 + 0.2, '0.30000000000000004'],
  [-1.5e-300, '-1.5e-300'],
  [Number.MAX_SAFE_INTEGER, '9007199254740991'],
  [null, ''],
  [[1, 2], '"[1,2]"'],
  ['a "b",\nc', '"a ""b"",\nc"'],
  ['=1+1', "'=1+1"],
  ['-2+3', "'-2+3"],
  [' @SUM(A1)', "' @SUM(A1)"],
  ['a;=1+1', '"a;=1+1"'],
])('%j is written as %s', (value, written) => expect(cell(value)).toBe(written));

test('points have the columns of all, the swept ones first', () => {
  const first = { ...summarise([1, 3]), parameters: { 'contract.strike': 110 } };
  const other = { ...summarise([0]), estimator: { type: 'subset', levelProbability: 0.1 } };
  const [header, ...rows] = toCsv(new PointColumns().add([first, other]).list(), [first, other])
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  const column = (name) => rows.map((row) => row[header.indexOf(name)]);
  expect(header.slice(0, 3)).toEqual(['index', 'contract.strike', 'model.type']);
  expect(column('estimator.levelProbability')).toEqual(['', '0.1']);
  expect(column('interval.1')).toEqual([String(first.interval[1]), '']);
  expect(column('warnings')).toEqual(['', 'no-hits']);
});

test("runs end in their point's swept values and label", () => {
  const points = [
    { label: '=T-1', parameters: { 'contract.strike': 110, estimator: { type: 'mc', samples: 10 } } },
    { parameters: { 'contract.strike': 120, estimator: { type: 'mc', samples: 20 } } },
  ];
  const added = runColumns([], points).slice(runColumns([], []).length);
  expect(toCsv(added, [{ point: 1 }, { point: 0 }]).split('\n')).toEqual([
    'contract.strike,estimator,estimator.type,estimator.samples,label',
    '120,mc samples=20,mc,20,',
    "110,mc samples=10,mc,10,'=T-1",
    '',
  ]);
});
