import { execFileSync } from 'node:child_process';
import { findRsvgConvert } from '@tailrun/testing';
import { DOMParser, parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { findAxes, MEASURES } from '../src';
import { chosenFigure, heatFigure, toSvg } from '../src/figures';
import { wrap } from '../src/figures/text';
import { AWKWARD, resultOf } from './results';

const estimator = ['mc', 'qmc', 'ams', { type: 'auto', label: AWKWARD }];
const strikes = resultOf({ sweep: { 'contract.strike': [100, 150, 200], estimator } });

const svgOf = (figure) => toSvg(figure, parseHTML('<html></html>').document);
const draw = (result, choice = {}) => svgOf(chosenFigure(result, choice).figure);
const select = (svg, selector) => [...new DOMParser().parseFromString(svg, 'image/svg+xml').querySelectorAll(selector)];
const texts = (svg, label) => select(svg, `[aria-label="${label}"] text`).map(({ textContent }) => textContent);

test('equal prices lie on each other, and their series differ without colour', () => {
  const svg = draw(strikes);
  const lines = select(svg, '[aria-label=line]').slice(1);
  const places = lines.map((line) => line.getAttribute('transform') + line.querySelector('path').getAttribute('d'));
  expect([places.length, new Set(places).size]).toEqual([4, 1]);
  expect(new Set(lines.map((line) => line.getAttribute('stroke-dasharray'))).size).toBe(4);
  expect(new Set(select(svg, '[aria-label=dot] path').map((dot) => dot.getAttribute('d'))).size).toBe(4);
  expect(texts(svg, 'legend')).toEqual(['mc', 'qmc', 'ams', AWKWARD.replace('\u0007', '\\u0007'), 'reference']);
  expect(svg).toContain('95% interval');
});

test('the error against the time labels its marks by the swept value', () => {
  const noisy = resultOf(
    { sweep: { 'contract.strike': [100, 150, 200], estimator: ['mc', 'qmc'] } },
    ({ contract }) => contract.strike,
  );
  expect(new Set(texts(draw(noisy, { x: 'cpuSeconds' }), 'text'))).toEqual(new Set(['100', '150', '200']));
});

test('a further axis is held where it is asked for, and the figure says so', () => {
  const result = resultOf({ sweep: { 'contract.strike': [100, 150, 200], 'model.volatility': [0.2, 0.3], estimator } });
  expect(draw(result)).toContain('At volatility = 0.2.');
  expect(draw(result, { at: ['volatility=30%'] })).toContain('At volatility = 0.3.');
  const turned = draw(result, { x: 'model.volatility', series: 'contract.strike', at: ['estimator=qmc'] });
  expect(texts(turned, 'legend')).toEqual(['strike', '100', '150', '200', 'reference']);
  expect(texts(turned, 'x-axis label')).toEqual(['volatility']);
  expect(() => draw(result, { at: ['volatility=0.4'] })).toThrow('Choose from: 0.2; 0.3.');
  expect(() => draw(result, { y: 'delta' })).toThrow('No point has a number "delta"');
});

test('one field of whole estimators runs along x, with a series for each type', () => {
  const sized = ['mc', 'qmc'].flatMap((type) => [1024, 4096].map((samples) => ({ type, samples })));
  const svg = draw(resultOf({ sweep: { estimator: sized } }), { x: 'estimator.samples', y: 'cv' });
  expect(texts(svg, 'legend')).toEqual(['mc', 'qmc']);
  expect(select(svg, '[aria-label=dot] path')).toHaveLength(4);
});

test('a long label is wrapped, and never within a number', () => {
  expect(wrap('mlmc tolerance=3.8e-19 samples=20000', 60)).toBe('mlmc\ntolerance=\n3.8e-19\nsamples=\n20000');
  expect(wrap('strike=100 lower=3.8e-19', 100, 1)).toBe('strike=100 …');
});

test('figures of outputs, books and totals stand alone, and rsvg-convert draws them', () => {
  const book = resultOf({
    book: [
      { label: AWKWARD, 'contract.strike': 100 },
      { label: 'B', 'contract.strike': 200 },
    ],
    sweep: { 'model.spot': [70, 100] },
    greeks: ['delta'],
  });
  const [x, y] = findAxes(strikes.spec, strikes.points);
  const totals = draw(book, { y: 'total.delta' });
  expect([texts(totals, 'y-axis label'), texts(totals, 'x-axis label')]).toEqual([['total delta'], ['spot']]);
  for (const svg of [
    draw(strikes),
    draw(resultOf({})),
    draw(book, { x: 'book', y: 'outputs.delta.mean' }),
    totals,
    svgOf(heatFigure(strikes.points, { x, y, held: [] }, MEASURES.price, () => '')),
  ]) {
    expect(svg).not.toMatch(/var\(|currentColor|<style|NaN|undefined/);
    const [png, blank] = [svg, svg.replace(/<g [^]*<\/g>/, '')].map((input) =>
      execFileSync(findRsvgConvert(), { input }),
    );
    expect(png.length).toBeGreaterThan(2 * blank.length);
  }
});
