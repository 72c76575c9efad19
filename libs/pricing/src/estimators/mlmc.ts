// Multilevel Monte Carlo (Giles 2008; Milani, Weder and Coste-Sarguet 2025): many paths on a coarse grid, and ever
// fewer to correct it on finer ones.
import { z } from 'zod';
import { lacksCoupling } from '../multilevel/ladder';
import { Level } from '../multilevel/level';
import { multilevel, multilevelFields, sumLevels } from '../multilevel/options';
import { convergenceTable, outcomeOf } from '../multilevel/sum';
import { defineEstimator } from './definition';

export const mlmc = defineEstimator({
  schema: z.strictObject({ type: z.literal('mlmc'), ...multilevelFields }),
  ...multilevel,
  lacks: lacksCoupling,

  run(problem, spec, random) {
    const sum = sumLevels(problem, spec, (grids) => new Level(grids, random));
    return outcomeOf(sum, convergenceTable(sum.levels));
  },
});
