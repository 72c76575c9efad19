// Importance sampling tuned by the cross-entropy method (Rubinstein and Kroese 2004), with a mixture where the paying
// region has several parts (Kurtz and Song 2013).
import { z } from 'zod';
import * as field from '../fields';
import { tuneProposal } from '../importance/cross-entropy';
import { withRoomToTurn } from '../importance/measures/piecewise-tilt';
import { describeProposal, proposalPaths } from '../importance/sample';
import { drawIndependent } from '../sampling/draw-paths';
import { defineEstimator } from './definition';

export const ROUGH_TUNING_PATHS = 10_000;

export const crossEntropy = defineEstimator({
  schema: z.strictObject({ type: z.literal('cross-entropy'), samples: field.samples(50_000) }),
  refine: withRoomToTurn,
  roughCost: ({ samples }, problem) => (samples + ROUGH_TUNING_PATHS) * problem.steps,

  run(problem, { samples }, random) {
    const proposal = tuneProposal(problem, random);
    return drawIndependent(samples, random, proposalPaths(problem, proposal)).outcome(
      describeProposal(proposal, problem),
    );
  },
});
