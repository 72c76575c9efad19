// Contracts that pay in several separate regions. None may get a wrong price with a confident error bar.
import { Random, normalCdf, withArena } from '@tailrun/kernels';
import { defineContract, estimate, referencePrice } from '@tailrun/pricing';
import { hardCases, hardPlugins, knownPayoff } from '@tailrun/testing';
import { describe, expect, it } from 'vitest';
import { tuneCrossEntropy } from '../src/importance/cross-entropy';
import { resolvePoint } from '../src/point/resolve';
import { Problem } from '../src/problem/problem';
import { kou } from './support/catalogue';
import { average, coverage, expectAgreement, repeat, warningCodes } from './support/statistics';

const hard = (id) => hardCases.find((one) => one.id === id);
const plugins = hardPlugins;
const twoAssets = { type: 'multi-black-scholes', spots: [1, 1], rate: 0, volatilities: [0.2, 0.2], correlation: 0 };
const normalOf = (spots) => Math.log(spots[1]) / 0.2 + 0.1;
const onNormals = (payoff, shortfall) => ({
  point: { model: twoAssets, contract: { type: 'own', monitoring: 1, maturity: 1 } },
  plugins: [
    defineContract({
      type: 'own',
      assets: 2,
      payoff: ({ assets }) => payoff(...assets.map(normalOf)),
      shortfall: shortfall && (({ assets }) => shortfall(...assets.map(normalOf))),
    }),
  ],
});
/** The runs' mean with the error that they claim, which few runs give more steadily than their spread. */
const pooled = ({ runs, estimate }) => ({
  estimate,
  stdError: Math.sqrt(average(runs.map(({ stdError }) => stdError ** 2)) / runs.length),
});

describe('auto', () => {
  it.each(hardCases.filter(({ model }) => model.type !== 'heston'))('prices $id', ({ model, contract, price }) => {
    const result = repeat({ model, contract }, 3, { plugins });
    expect(result.runs.flatMap(warningCodes)).toEqual([]);
    expectAgreement(pooled(result), price, 0.025);
  });

  it('has intervals that hold on generated payoffs of every shape', () => {
    const results = Array.from({ length: 72 }, (_, seed) => {
      const { point, plugins, price } = knownPayoff(seed);
      const result = repeat(point, 2, { plugins });
      expectAgreement(pooled(result), price, 0.15);
      return { holding: coverage(result, price), warned: average(result.runs.map((run) => run.warnings.length)) };
    });
    expect(average(results.map(({ holding }) => holding))).toBeGreaterThan(0.88);
    expect(average(results.map(({ warned }) => warned))).toBeLessThan(0.05);
  });

  it.each([
    [
      'a nearer region that the shortfall makes look far',
      onNormals(
        (x, y) => +(x > 5 || y > 4.5),
        (x, y) => Math.min(5 - x, 50 * (4.5 - y)),
      ),
      normalCdf(-5) + normalCdf(-4.5),
    ],
    [
      'a remote region that pays a great deal',
      onNormals(
        (x, y) => +(x > 2) + 1e8 * +(y < -6),
        (x, y) => Math.min(2 - x, 6 + y),
      ),
      normalCdf(-2) + 1e8 * normalCdf(-6),
    ],
    [
      'a region that the shortfall forgets',
      onNormals(
        (x) => +(Math.abs(x) > 4.5),
        (x) => 4.5 - x,
      ),
      2 * normalCdf(-4.5),
    ],
    ['regions with no shortfall at all', onNormals((x, y) => +(x > 4.5) + +(y < -4.5)), 2 * normalCdf(-4.5)],
    [
      'a rare large payment beside a certain small one',
      onNormals(
        (x) => 1 + 1e6 * +(x > 4.7),
        () => 0,
      ),
      1 + 1e6 * normalCdf(-4.7),
    ],
    [
      'a thin band',
      onNormals(
        (x) => +(Math.abs(Math.abs(x) - 4.01) < 0.01),
        (x) => Math.abs(Math.abs(x) - 4.01) - 0.01,
      ),
      2 * (normalCdf(-4) - normalCdf(-4.02)),
    ],
  ])('finds %s', (_name, { point, plugins }, price) => {
    expectAgreement(pooled(repeat(point, 6, { plugins })), price, 0.03);
  });

  it('prices a payoff that fails only where no path of the model goes', () => {
    const { point, plugins } = onNormals(
      (x, y) => (Math.abs(y) > 12 ? NaN : +(x > 4)),
      (x) => 4 - x,
    );
    expectAgreement(estimate(point, { plugins }), normalCdf(-4), 0.02);
  });

  describe('with thousands of regions', () => {
    const assets = 14;
    const model = { ...twoAssets, spots: Array(assets).fill(1), volatilities: Array(assets).fill(0.2) };
    const contract = { type: 'several-move', count: 4, size: 0.6, direction: 'either', monitoring: 1, maturity: 1 };
    function priceAt(size) {
      const each = normalCdf(0.1 - size / 0.2) + normalCdf(-0.1 - size / 0.2);
      return [
        [4, 1001],
        [5, 2002],
        [6, 3003],
      ].reduce((sum, [k, ways]) => sum + ways * each ** k * (1 - each) ** (assets - k), 0);
    }

    it('leaves to Markov chains what no mixture covers', () => {
      const result = repeat({ model, contract }, 4, { plugins });
      expect(result.runs[0].diagnostics.method).toBe('subset');
      expectAgreement(pooled(result), priceAt(0.6), 0.1);
    });

    it('gives Greeks by those chains too', () => {
      const run = estimate({ model, contract, greeks: ['contract.size'] }, { plugins });
      expect(run.diagnostics.method).toBe('subset');
      expectAgreement(run.outputs['contract.size'], (priceAt(0.6001) - priceAt(0.5999)) / 0.0002, 0.5);
    });
  });
});

it('covers a large jump on a quiet path, though the search finds a region for a jump in each step', () => {
  const contract = { type: 'outperformance-digital', strike: 130, maturity: 0.75 };
  const point = { model: kou, contract, estimator: { type: 'cross-entropy', samples: 6000 }, simulation: { steps: 8 } };
  const { price } = referencePrice(kou, { ...contract, type: 'digital', right: 'call', payout: 1 });
  for (const run of repeat(point, 20).runs) expectAgreement(run, price, 0.035);
});

it('the audit finds regions that no search was asked to look for, and the mixture is repaired', () => {
  const { problem } = resolvePoint(hard('2-of-3-down'), { plugins });
  const mistaken = new Problem(problem.model, { ...problem.contract, severalRegions: false }, problem.discretisation);
  const { missesRegion, diagnostics } = withArena(() => tuneCrossEntropy(mistaken, new Random(1)));
  expect(missesRegion).toBe(false);
  expect(diagnostics.componentShares.filter((share) => share > 0.1)).toHaveLength(3);
});

describe('the other changes of measure are right or warn', () => {
  const gaps = ['gap-black-scholes-down-4', 'gap-black-scholes-either-4'];
  it.each([
    ...[...gaps, '3-of-3-either', 'pyramid-6'].map((id) => ['cross-entropy', id, {}]),
    ...gaps.map((id) => ['optimised-is', id, {}]),
    ...gaps.map((id) => ['mlmc-is', id, { relativeTolerance: 0.05, maxPathSteps: 1e7 }]),
    ...['2-of-3-down', 'pyramid-6'].map((id) => ['universal-is', id, { samples: 20_000 }]),
    ['drift-is', '2-of-3-down', { drift: [-3.5, -3.5, 0] }],
  ])('%s on %s', (type, id, options) => {
    const { model, contract, price } = hard(id);
    for (const run of repeat({ model, contract, estimator: { type, ...options } }, 3, { plugins }).runs) {
      if (run.warnings.length === 0) expectAgreement(run, price, 0.25);
      else expect(run.warnings.map(({ message }) => message).join()).toContain('auto');
    }
  });

  it('a drift into one region of three is named as missing the others, and one into the only region is not', () => {
    const { model, contract } = hard('2-of-3-down');
    const codes = (count, drift) =>
      warningCodes(
        estimate({ model, contract: { ...contract, count }, estimator: { type: 'drift-is', drift } }, { plugins }),
      );
    expect(codes(2, [-3.5, -3.5, 0])).toContain('missed-region');
    expect(codes(3, -3.5)).toEqual([]);
  });
});

it.each([
  ['auto', {}, 'Try more samples.'],
  ['mc', { samples: 100 }, 'Try more samples, or the auto estimator.'],
  ['mlmc', { maxPathSteps: 1e6 }, 'Try a higher maxPathSteps, or the auto estimator.'],
])('advises %s only of what it can take', (type, options, advice) => {
  const { point, plugins } = onNormals(() => 0);
  const { warnings } = estimate({ ...point, estimator: { type, ...options } }, { plugins });
  expect(warnings.find(({ code }) => code === 'no-hits').message.endsWith(advice)).toBe(true);
});
