import { Random, withArena } from '@tailrun/kernels';
import { estimate, referencePrice, checkPoint } from '@tailrun/pricing';
import { referenceCase } from '@tailrun/testing';
import { describe, expect, it } from 'vitest';
import { minimise } from '../../src/importance/bfgs';
import { polynomialFamily } from '../../src/importance/measures/polynomial-tilt';
import { Pilot, only } from '../../src/importance/pilot';
import { SecondMoment } from '../../src/importance/second-moment';
import { resolvePoint } from '../../src/point/resolve';
import { blackScholes } from '../support/catalogue';
import { average, coverage, expectAgreement, repeat } from '../support/statistics';
import { pointOn } from './support';

const DIGITAL = 'isml-digital-put-s100-k50';
const DOWN_AND_IN = 'isml-down-in-k100-b70';

describe('optimised-is', () => {
  it.each([
    { id: DIGITAL, simulation: { scheme: 'euler', steps: 16 }, cut: 450 },
    // The plain variance is itself known only to a tenth from so few paths.
    { id: DOWN_AND_IN, simulation: { scheme: 'milstein', steps: 32 }, cut: 30 },
  ])('agrees with mc on $id, with far less variance', ({ id, simulation, cut }) => {
    const [plain, tuned] = [1e6, 2e5].map((samples, index) =>
      estimate(pointOn(id, { type: index ? 'optimised-is' : 'mc', samples }, simulation)),
    );
    expectAgreement(tuned, plain, 0.04);
    expect((5 * plain.stdError ** 2) / tuned.stdError ** 2).toBeGreaterThan(cut);
  });

  it.each(['isml-digital-put-s200-k50', 'isml-down-in-k100-b60'])(
    'finds its own start on %s, and its intervals hold',
    (id) => {
      const { price } = referenceCase(id);
      const result = repeat(pointOn(id, { type: 'optimised-is', samples: 4000, pilotSamples: 1000 }), 100);
      for (const run of result.runs) expect(run.stdError / price).toBeLessThan(0.05);
      expectAgreement(result, price, 0.003);
      expect(coverage(result, price)).toBeGreaterThan(0.85);
    },
  );

  it.each(['ams-heston-digital-call', 'ams-heston-asian-digital-put', 'mlmc-asian-k2', 'mlmc-up-out-k2'])(
    'prices %s',
    (id) => {
      const run = estimate(pointOn(id, { type: 'optimised-is', samples: 20_000, pilotSamples: 2000 }));
      expectAgreement(run, referenceCase(id).price, 0.05);
    },
  );

  it('tunes only what it is asked to', () => {
    const [full, driftScale, drift, scale] = ['full', 'drift-scale', 'drift', 'scale'].map((tune) => {
      const run = estimate(pointOn(DIGITAL, { type: 'optimised-is', tune, samples: 40_000 }, { steps: 4 }));
      expectAgreement(run, referenceCase(DIGITAL).price, 0.04);
      const [{ values, scale }] = run.diagnostics.drifts;
      return { drifts: [...new Set(values)], scale };
    });
    expect(full.drifts.length).toBeGreaterThan(1);
    expect(driftScale).toEqual({ drifts: [expect.closeTo(-3.1, 0)], scale: expect.closeTo(0.35, 0.5) });
    expect(drift).toEqual({ drifts: [expect.closeTo(-3.1, 0)], scale: 1 });
    expect(scale).toEqual({ drifts: [0], scale: expect.closeTo(3.2, 0) });
  });

  it.each([1, 16])('reaches both barriers of a double knock-in on %i step(s)', (steps) => {
    // Each barrier carries about half of the price.
    const contract = {
      type: 'barrier',
      knock: 'in',
      right: 'put',
      strike: 600,
      lower: 36,
      upper: 275,
      monitoring: 'continuous',
      maturity: 1,
    };
    const { point } = checkPoint({
      model: blackScholes,
      contract,
      estimator: { type: 'optimised-is', samples: 40_000 },
      simulation: { steps },
    });
    expectAgreement(estimate(point), referencePrice(point.model, point.contract).price, 0.03);
  });

  it('counts its tuning', () => {
    const run = estimate(pointOn(DIGITAL, { type: 'optimised-is', samples: 1000, pilotSamples: 3000 }, { steps: 4 }));
    expect(run.diagnostics.tuningPathSteps).toBeGreaterThan(4 * 3000);
    expect(run.pathSteps).toBe(4 * 1000 + run.diagnostics.tuningPathSteps);
  });
});

describe('mlmc-is', () => {
  it.each([
    { id: DIGITAL, scheme: 'euler', tolerance: 1.2e-4 },
    { id: DOWN_AND_IN, scheme: 'milstein', tolerance: 1e-3 },
  ])('needs far fewer path-steps than mlmc on $id', ({ id, scheme, tolerance }) => {
    const [plain, tuned] = ['mlmc', 'mlmc-is'].map((type) => estimate(pointOn(id, { type, tolerance }, { scheme })));
    expect(Math.abs(tuned.estimate - referenceCase(id).price)).toBeLessThan(4 * tolerance);
    expect(plain.pathSteps / (tuned.pathSteps - tuned.diagnostics.tuningPathSteps)).toBeGreaterThan(5);
  });

  const fixed = (options) =>
    estimate(
      pointOn(DIGITAL, { type: 'mlmc-is', levels: 5, samples: 40_000, ...options }, { scheme: 'euler', steps: 64 }),
    );

  it('has the mean of the finest grid under either objective, and less variance under the default', () => {
    const [difference, level] = ['difference', 'level'].map((objective) => fixed({ objective }));
    const single = estimate(pointOn(DIGITAL, { type: 'optimised-is' }, { scheme: 'euler', steps: 64 }));
    for (const run of [difference, level]) expectAgreement(run, single, 0.015);
    const correctionVariance = ({ diagnostics }) =>
      average(diagnostics.levels.slice(2).map(({ variance }) => variance));
    expect(correctionVariance(difference)).toBeLessThan(0.8 * correctionVariance(level));
  });

  it('keeps the last tilt above tuneUpToLevel', () => {
    const scales = fixed({ tuneUpToLevel: 4 }).diagnostics.drifts.map(({ scale }) => scale);
    expect(new Set(scales.slice(0, 3)).size).toBe(3);
    expect(scales.slice(3)).toEqual([scales[2], scales[2]]);
  });
});

it("a pilot's slopes are those of its second moment", () => {
  const { problem } = resolvePoint(pointOn('heston-call', { type: 'mc' }, { steps: 4 }));
  const at = [0.8, 0.2, -0.1, 0.7, 0, -0.5, 0.1, 0.3, 1.2, 0];
  const mixtureAt = (parameters) => [
    { parameters, share: 0.8 },
    { parameters: parameters.with(3, 1).with(4, 1), share: 0.2 },
  ];
  withArena(() => {
    const random = new Random(1);
    const pilot = new Pilot({ fine: problem }, polynomialFamily(random), 701, random);
    pilot.draw(only(at.with(0, 0.4).with(3, 1)));
    const moment = new SecondMoment(pilot);
    const { gradient } = moment.at(at, mixtureAt);
    expect(Math.hypot(...gradient)).toBeGreaterThan(0.1);
    for (const [i, slope] of gradient.entries()) {
      const [up, down] = [1e-5, -1e-5].map((step) => moment.at(at.with(i, at[i] + step), mixtureAt).value);
      expect(slope).toBeCloseTo((up - down) / 2e-5, 6);
    }
  });
});

it("the minimiser follows Rosenbrock's valley to its end", () => {
  const valley = ([x, y]) => ({
    value: (1 - x) ** 2 + 100 * (y - x * x) ** 2,
    gradient: [-2 * (1 - x) - 400 * x * (y - x * x), 200 * (y - x * x)],
  });
  expect(minimise(valley, [-1.2, 1], 1e-14)).toEqual([expect.closeTo(1, 5), expect.closeTo(1, 5)]);
});
