import { neutraliseData, oneLine } from '@tailrun/documents/text';
import { parameterColumns, type Column } from '@tailrun/views';
import fc from 'fast-check';
import stringWidth from 'string-width';
import { describe, expect, it } from 'vitest';
import { progressBar } from '../src/terminal/progress';
import { renderTable } from '../src/terminal/table';
import { describeInputErrors } from '../src/views/input-errors';

describe('a table', () => {
  type Row = { name: string; mean: string; seed: string };
  const columns: Column<Row>[] = [
    { title: 'name', text: ({ name }) => name },
    { title: 'mean', kind: 'estimate', text: ({ mean }) => mean },
    { title: 'seed', kind: 'figure', spare: 1, text: ({ seed }) => seed },
    { title: 'empty', text: () => '' },
  ];
  const rows = [
    { name: '価格', mean: '10.45 ± 0.12', seed: '7' },
    { name: 'a rather long name', mean: '0.5 ± 0.1', seed: '123456' },
  ];

  it('aligns wide characters, signs and figures, and leaves out an empty column', () => {
    expect(renderTable(columns, rows, Infinity)).toEqual([
      'name                mean            seed',
      '価格                10.45 ± 0.12       7',
      'a rather long name    0.5 ± 0.1   123456',
    ]);
  });

  it('drops spare columns and then wraps text, but never cuts a figure', () => {
    expect(renderTable(columns, rows, 24)).toEqual([
      'name        mean',
      '価格        10.45 ± 0.12',
      'a rather      0.5 ± 0.1',
      'long name',
    ]);
  });

  it('splits no number and no code, however narrow the terminal', () => {
    const both: Column<Row>[] = [
      columns[0],
      { title: 'warnings', kind: 'codes', text: () => 'dominant-runs few-hits' },
    ];
    const lines = renderTable(both, [{ ...rows[0], name: 'mc tolerance=3.8e-19' }], 12);
    expect(lines.join(' ').split(/ +/)).toEqual(
      expect.arrayContaining(['tolerance=3.8e-19', 'dominant-runs', 'few-hits']),
    );
  });

  it('fits any text into any fair width, with nothing that a terminal would obey', () => {
    const text = fc.string({
      unit: fc.constantFrom('a', ' ', '価', 'é', '😀', '\x1b', '[', '\n', '\x9b'),
      maxLength: 80,
    });
    const property = fc.property(text, fc.integer({ min: 22, max: 100 }), (name, width) => {
      for (const line of renderTable(columns, [{ ...rows[0], name }], width)) {
        expect(stringWidth(line)).toBeLessThanOrEqual(width);
        expect(line).not.toMatch(/\p{Cc}/u);
      }
    });
    fc.assert(property, { seed: 2, numRuns: 200 });
  });

  it('tells swept sections apart by the fields that differ', () => {
    const estimators = [
      { type: 'mc', samples: 100 },
      { type: 'subset', samples: 100, levelProbability: 0.1 },
      { type: 'subset', samples: 100, levelProbability: 0.2 },
    ];
    const points = estimators.map((estimator) => ({ parameters: { estimator } }));
    expect(renderTable(parameterColumns(points), points, 80)).toEqual([
      'estimator',
      'mc',
      'subset levelProbability=0.1',
      'subset levelProbability=0.2',
    ]);
  });
});

it('spells out control characters, and keeps the meaning of JSON', () => {
  const hostile = 'a\x1b]0;title\x07\x9b2J\u202eb\r\nc';
  expect(oneLine(hostile)).toBe('a\\u001b]0;title\\u0007\\u009b2J\\u202eb c');
  const json = neutraliseData(JSON.stringify(hostile));
  expect(json).toMatch(/^[ -~]+$/);
  expect(JSON.parse(json)).toBe(hostile);
});

it('draws progress with the time left, within the width', () => {
  const info = { status: 'running', secondsLeft: 200, progress: { total: 2000, done: 990, failed: 10 } } as never;
  expect(progressBar(info, 62)).toBe('█████░░░░░  50%  1,000/2,000 runs, 10 failed  3 min 20 s left');
  for (let width = 1; width < 120; width++) expect(progressBar(info, width).length).toBeLessThanOrEqual(width);
});

it('points at the column of an error, also far along a line', () => {
  const source = `first\n${'x'.repeat(200)} 価 mistake ${'y'.repeat(200)}`;
  const error = { file: 'a.yaml', line: 2, column: 204, field: 'model', message: 'Wrong.' };
  const [heading, excerpt, caret] = describeInputErrors([error], source).split('\n');
  expect(heading).toBe('a.yaml:2:204: model: Wrong.');
  expect(stringWidth(excerpt)).toBeLessThanOrEqual(81);
  expect(caret.indexOf('^')).toBe(stringWidth(excerpt.slice(0, excerpt.indexOf('mistake'))));
});
