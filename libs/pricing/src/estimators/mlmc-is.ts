// Multilevel Monte Carlo with a tuned tilt on each level: chapter 5 of the Oxford MSc thesis (2015). The coarse path
// sums the fine path's tilted normals, its penultimate one too (approach a), so one likelihood ratio serves both.
import { z } from 'zod';
import { Tuner, describeRegions, lacksTilt, pilotSamples, tune, type Tuned } from '../importance/least-variance';
import { withSecondOpinion } from '../importance/second-opinion';
import { Level } from '../multilevel/level';
import { MAX_LEVELS, multilevel, multilevelFields, sumLevels } from '../multilevel/options';
import { convergenceTable, outcomeOf } from '../multilevel/sum';
import type { Grids } from '../sampling/sampler';
import { defineEstimator } from './definition';

const schema = z.strictObject({
  type: z.literal('mlmc-is'),
  ...multilevelFields,
  pilotSamples: pilotSamples.default(2000),
  tune,
  objective: z
    .enum(['difference', 'level'])
    .default('difference')
    .describe("Whose second moment a correction's tilt minimises"),
  tuneUpToLevel: z
    .int()
    .min(0)
    .max(MAX_LEVELS)
    .default(6)
    .describe('Grids of more than 2 to this power steps keep the last tilt'),
});

export const mlmcIs = defineEstimator({
  schema,
  ...multilevel,
  lacks: lacksTilt,
  roughCost: (spec, problem) => multilevel.roughCost(spec, problem) + 20 * spec.pilotSamples * problem.steps,

  run(problem, spec, random) {
    const tuner = new Tuner(problem, spec, random);
    const tiltsFor = tiltsByLevel(tuner, spec);
    const sum = sumLevels(problem, spec, (grids) => new Level(grids, random, tuner.proposalOf(tiltsFor(grids))));
    const outcome = outcomeOf(sum, {
      ...convergenceTable(sum.levels),
      drifts: sum.levels.flatMap(({ grids }) =>
        describeRegions(tiltsFor(grids), grids.fine, `${grids.fine.steps} steps, `),
      ),
      tuningPathSteps: tuner.pathSteps,
    });
    return withSecondOpinion(outcome, sum.levels[sum.levels.length - 1].grids.fine, random);
  },
});

/** Tunes each level once, going on from the level before. Levels are asked for from coarse to fine. */
function tiltsByLevel(tuner: Tuner, { objective, tuneUpToLevel }: z.output<typeof schema>): (grids: Grids) => Tuned[] {
  const forPayoffs = new Map<number, Tuned[]>();
  const forDifferences = new Map<number, Tuned[]>();
  const latest = (bySteps: Map<number, Tuned[]>): Tuned[] | undefined => [...bySteps.values()].at(-1);

  return ({ fine, coarse }) => {
    const target = { fine, coarse: objective === 'difference' ? coarse : undefined };
    const known = target.coarse ? forDifferences : forPayoffs;
    const earlier = latest(known) ?? latest(forPayoffs);
    const inherited = fine.steps > 1 << tuneUpToLevel ? earlier : undefined;
    const tilts = known.get(fine.steps) ?? inherited ?? tuner.tune(target, earlier);
    known.set(fine.steps, tilts);
    return tilts;
  };
}
