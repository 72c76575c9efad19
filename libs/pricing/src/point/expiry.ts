// A contract that matures today is worth its payoff on today's spots, whatever the model and the estimator.
import { simd } from '@tailrun/kernels';
import type { EstimatorDefinition } from '../estimators/definition';
import { DIFFUSION } from '../models/definition';
import { setStepVariance } from '../problem/block';
import type { Contract } from '../problem/contract';
import type { Market } from '../problem/market';
import type { Model } from '../problem/model';
import type { Problem } from '../problem/problem';
import type { Outcome } from '../sampling/outcome';

/** One with a notional of 0 is worth nothing on any path, so that one path settles it too. */
export function needsNoPaths({ maturity, notional }: Contract): boolean {
  return maturity === 0 || notional === 0;
}

/** Takes the place of the model, which has no time to move the spots. */
export function standstill({ rate, quotes }: Market): Model {
  return {
    ...DIFFUSION,
    rate,
    assets: quotes.map((quote) => ({ ...quote, volatility: 0, loadings: [1] })),
    brownian: true,
    accurateSteps: () => 1,
    dynamics: () => ({ drivers: 1, initialState: [], step: (block) => setStepVariance(block, 0), offers: [] }),
  };
}

/** Takes the place of the estimator. */
export function intrinsicValue({ schema, complete }: EstimatorDefinition): EstimatorDefinition {
  return {
    schema,
    complete,
    roughCost: (_spec, problem) => problem.steps,
    run: (problem) => ({
      ...settleToday(problem),
      frozen: { samples: 1, replicates: 2, replicate: (moved, sizes) => sizes.map(() => settleToday(moved).estimate) },
    }),
    risk({ problem, sign }) {
      const loss = { estimate: sign * settleToday(problem).estimate, stdError: 0, degreesOfFreedom: 1 };
      return { outputs: { valueAtRisk: loss, expectedShortfall: loss }, diagnostics: {}, warnings: [] };
    },
  };
}

function settleToday(problem: Problem): Outcome {
  const block = problem.createBlock();
  problem.simulate(block, 1, { fill: ({ normals }) => normals.forEach((normal) => simd.fill(1, normal, 0)) });
  problem.settle(block);
  // Nothing was sampled, which is how a point's summary tells a true 0 from a run that saw no paying path.
  problem.work.pathSteps = 0;
  return {
    estimate: block.payoff[0],
    stdError: 0,
    degreesOfFreedom: 1,
    probability: problem.grid.maturity === 0 ? block.paying[0] : null,
    discretisationBias: 0,
    diagnostics: { method: 'intrinsic value' },
    warnings: [],
  };
}
