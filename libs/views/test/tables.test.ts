import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toCsv } from '@tailrun/documents/csv';
import { findPdfLatex, temporaryFolder } from '@tailrun/testing';
import { describe, expect, test } from 'vitest';
import { csvColumns, outputsTable, pivotTables, pointsTable, toLatex, toMarkdown, totalsTable } from '../src';
import { latexFigures, latexText } from '../src/tables/latex-text';
import { AWKWARD, resultOf, textsOf } from './results';

const strikes = resultOf(
  { sweep: { 'contract.strike': [100, 200], estimator: ['mc', { type: 'auto', label: 'Ours' }] } },
  ({ contract, estimator }) => (estimator.type === 'mc' && contract.strike === 200 ? 0 : 1000 / contract.strike),
);
const book = resultOf({
  book: [
    { label: AWKWARD, 'contract.strike': 100 },
    { label: 'B', 'contract.strike': 200 },
    { label: 'B', 'contract.strike': 200 },
  ],
  sweep: { 'model.spot': [70, 100] },
  greeks: ['delta'],
});

describe('a pivot', () => {
  test('has a column for each value, one reference, and marks what is not to be trusted', () => {
    const [table] = pivotTables(strikes, 'estimator');
    expect(textsOf(table)).toEqual([
      ['strike', 'mc', 'Ours', 'Reference'],
      ['100', '10.000 ± 0.045', '10.000 ± 0.045', '10.000'],
      ['200', '0†', '5.000 ± 0.022', '5.0000'],
    ]);
    expect(table.notes).toEqual(['† is not to be trusted: no-hits.']);
    expect(textsOf(pivotTables(strikes, 'strike', 'cv')[0])).toEqual([
      ['estimator', 'strike=100', 'strike=200'],
      ['mc', '0.0100', '–†'],
      ['Ours', '0.0100', '0.0100'],
    ]);
  });

  test('on one field of whole sections has a row for each value of the others', () => {
    const estimator = ['mc', 'qmc'].flatMap((type) => [1024, 4096].map((samples) => ({ type, samples })));
    const texts = textsOf(pivotTables(resultOf({ sweep: { estimator } }), 'estimator.type')[0]);
    expect(texts.map((row) => row.length)).toEqual([4, 4, 4]);
    expect([texts[0], texts.map(([first]) => first)]).toEqual([
      ['samples', 'mc', 'qmc', 'Reference'],
      ['samples', '1024', '4096'],
    ]);
  });

  test("keeps a book's labels, repeats, outputs and totals", () => {
    const [trades, totals] = pivotTables(book, 'model.spot').map(textsOf);
    expect(trades.map((row) => row.slice(0, 2))).toEqual([
      ['Output', 'label'],
      ...['price', 'delta'].flatMap((output) => [AWKWARD, 'B', 'B'].map((label) => [output, label])),
    ]);
    expect(totals.slice(1)).toEqual([
      ['price', 'Total', '20.000 ± 0.055', '20.000 ± 0.055'],
      ['delta', 'Total', '10.000 ± 0.027', '10.000 ± 0.027'],
    ]);
  });

  test('takes the bare name of one of several paths that move together', () => {
    const together = resultOf({
      sweep: {
        'model.spot, contract.strike': [
          [90, 100],
          [110, 200],
        ],
        estimator: ['mc', 'qmc'],
      },
    });
    expect(textsOf(pivotTables(together, 'strike')[0])[0]).toEqual(['estimator', 'strike=100', 'strike=200']);
  });

  test('names the paths that it can turn on', () => {
    expect(() => pivotTables(strikes, 'model.rate')).toThrow('Choose from: contract.strike, estimator, estimator.type');
  });
});

test("a table's CSV has every digit, and a column for each error", () => {
  const [table] = pivotTables(strikes, 'estimator');
  const { mean, stdError } = strikes.points[3];
  expect(toCsv(csvColumns(table), table.rows).split('\n').toSpliced(1, 1)).toEqual([
    'strike,mc,mc.stdError,Ours,Ours.stdError,Reference',
    `200,0,,${mean},${stdError},5`,
    '',
  ]);
});

test('Markdown keeps its columns and text, and says what ± is', () => {
  const lines = toMarkdown(pointsTable(book.points)).split('\n');
  expect(new Set(lines.slice(0, 8).map((line) => line.split(/(?<!\\)\|/).length)).size).toBe(1);
  expect(lines[2]).toContain(String.raw`\[a\]\_b \& 50% #1 \$x\^2\$ \\input{z} \~\<b\>\|"q"-- \*é σ ą 価😀\\u0007`);
  expect(lines.at(-2)).toBe('± is one standard error.');
});

describe('LaTeX', () => {
  test.each([
    ['(4.102 ± 0.056)e-14', String.raw`$(4.102 \pm 0.056) \times 10^{-14}$`],
    ['-0.500 ± 0.012†', String.raw`$-0.500 \pm 0.012$$^\dagger$`],
    ['[1.3, 3.0e7]', String.raw`$[1.3, 3.0 \times 10^{7}]$`],
    ['1,250,000', '$1{,}250{,}000$'],
    ['42 µs', String.raw`$42$ $\mu$s`],
  ])('sets %s as mathematics', (text, latex) => expect(latexFigures(text)).toBe(latex));

  test('keeps text as text', () => {
    expect(latexText('[a]_b & \\x{1e5}--')).toBe(String.raw`{[}a]\_b \& \textbackslash{}x\{1e5\}-{}-`);
  });

  test('shares the columns of a very wide table among several, each with the names of the rows', () => {
    const wide = resultOf({
      sweep: { 'contract.strike': { from: 100, to: 119, count: 20 }, estimator: ['mc', 'qmc'] },
    });
    const headers = toLatex(pivotTables(wide, 'strike')[0]).match(/^estimator & .*/gm);
    expect(headers.length).toBeGreaterThan(2);
    expect(headers.join().match(/strike=\d+/g)).toEqual(Array.from({ length: 20 }, (_, i) => `strike=${100 + i}`));
  });

  test('compiles with booktabs alone, with any character, and keeps a long table on its pages', () => {
    const characters = Array.from({ length: 0x400 }, (_, code) => String.fromCodePoint(code));
    const everyCharacter = {
      columns: [{ title: AWKWARD, text: (row) => row }],
      rows: [...characters, ...'–—“”‘’…−≤≥†€\u2028\ud800'],
    };
    const tables = [
      ...pivotTables(strikes, 'estimator'),
      ...pivotTables(book, 'spot'),
      pointsTable(strikes.points),
      outputsTable(book.points),
      totalsTable(book.totals, book.points.length),
      {
        ...pointsTable(strikes.points),
        groupOf: ({ index }) => ({ heading: AWKWARD, warnings: index ? [] : [AWKWARD] }),
      },
      everyCharacter,
    ];
    const cwd = temporaryFolder();
    writeFileSync(join(cwd, 'tables.tex'), tables.map(toLatex).join('\n'));
    writeFileSync(
      join(cwd, 'paper.tex'),
      String.raw`\documentclass{article}\usepackage{booktabs}\begin{document}\input{tables}\end{document}`,
    );
    const { status } = spawnSync(findPdfLatex(), ['-interaction=batchmode', '-halt-on-error', 'paper'], { cwd });
    const log = readFileSync(join(cwd, 'paper.log'), 'latin1');
    expect(status, log.slice(-1500)).toBe(0);
    expect(log.match(/(Missing character|Overfull).*/g)).toBeNull();
  });
});
