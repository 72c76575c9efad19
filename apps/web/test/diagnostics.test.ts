import { expect, test } from 'vitest';
import { hasKnownDiagnostics, inWords, listCurves } from '../src/point/diagnostic-curves';

test("a plug-in's lists are drawn under its own names, with no claim about what they mean", () => {
  expect([hasKnownDiagnostics('ams'), hasKnownDiagnostics('splitting')]).toEqual([true, false]);
  const diagnostics = { levels: [110, 120, 130, 140, 150], alpha: 0.3, pair: [1, 2] };
  expect(listCurves(diagnostics, 'Mine').map(({ title, caption }) => [title, caption])).toEqual([
    ['Levels', 'The list “levels” that Mine reported for this run.'],
  ]);
});

test('the names of diagnostics read as words', () => {
  expect(['acceptanceRate', 'step_size', 'finalESS', 'ESS', 'n'].map(inWords)).toEqual([
    'Acceptance rate',
    'Step size',
    'Final ESS',
    'ESS',
    'n',
  ]);
});
