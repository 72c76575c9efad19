// Noise, measure and levels are chosen apart, so any of each goes with any of the others.
import { Random, withArena } from '@tailrun/kernels';
import { referencePrice } from '@tailrun/pricing';
import { describe, expect, it } from 'vitest';
import { tuneCrossEntropy } from '../src/importance/cross-entropy';
import { Tuner } from '../src/importance/least-variance';
import { constantDrift, feedbackDrift } from '../src/importance/measures/feedback-drift';
import { Level } from '../src/multilevel/level';
import { sumLevels } from '../src/multilevel/options';
import { outcomeOf } from '../src/multilevel/sum';
import { resolvePoint } from '../src/point/resolve';
import { randomisedEstimate } from '../src/sampling/randomised';
import { blackScholes, heston } from './support/catalogue';
import { expectAgreement } from './support/statistics';

const measures = {
  'cross-entropy': (problem, random) => tuneCrossEntropy(problem, random).proposal,
  'least variance': (problem, random) => {
    const tuner = new Tuner(problem, { pilotSamples: 2000, tune: 'full' }, random);
    return tuner.proposalOf(tuner.tune({ fine: problem }));
  },
  feedback: ({ dynamics }) => feedbackDrift(constantDrift(dynamics.drivers === 1 ? [-2.5] : [-1.5, 1])),
};

const put = { right: 'put', maturity: 1 };
const cases = [
  ['a far digital', heston, { ...put, type: 'digital', strike: 35 }, 'qe'],
  [
    'a knock-in',
    blackScholes,
    { ...put, type: 'barrier', knock: 'in', strike: 60, lower: 45, monitoring: 'continuous' },
    'milstein',
  ],
  [
    'a knock-out',
    blackScholes,
    { ...put, type: 'barrier', knock: 'out', strike: 50, upper: 104, monitoring: 32 },
    'milstein',
  ],
];

describe.each(cases)('on %s', (_name, model, contract, scheme) => {
  const { point, problem } = resolvePoint({ model, contract, simulation: { scheme, steps: 128 } });
  const { price } = referencePrice(point.model, point.contract);
  // The schemes' bias on 128 steps is under half a percent.
  const truth = { estimate: price, stdError: price / 1000 };

  it.each(Object.entries(measures))('the levels of mlmc-is take a %s tilt', (_measure, choose) => {
    withArena(() => {
      const random = new Random(1);
      const proposal = choose(problem, random);
      const sum = sumLevels(problem, { levels: 3, samples: 40_000 }, (grids) => new Level(grids, random, proposal));
      expect(sum.levels).toHaveLength(3);
      expectAgreement(outcomeOf(sum, {}), truth, 0.04);
    });
  });

  it.each(Object.entries(measures))("auto's Sobol' points take levels under a %s tilt", (_measure, choose) => {
    withArena(() => {
      const random = new Random(1);
      const proposal = choose(problem, random);
      const coarse = problem.with({ steps: 64 });
      const base = randomisedEstimate({ fine: coarse, proposal, shortcuts: true }, 32_768, random);
      const correction = randomisedEstimate({ fine: problem, coarse, proposal, shortcuts: true }, 16_384, random);
      const stdError = Math.hypot(base.stdError, correction.stdError);
      expectAgreement({ estimate: base.estimate + correction.estimate, stdError }, truth, 0.04);
    });
  });
});
