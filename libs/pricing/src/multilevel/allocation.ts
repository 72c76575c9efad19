// How many samples each level needs for a tolerance: in proportion to √(variance ÷ cost).
//
// Pilots decide that, and fresh samples make the estimate. A level that stopped on its own samples would stop soonest
// when it had missed its rare large values, and that bias would not average out over runs.
import type { Bias } from './convergence';
import { LEAST_SAMPLES, NOISE_SHARE, type Goal } from './goal';
import { difficultyOf, sampleTo, totalOf, workOf, type Level, type LevelFactory } from './level';
import type { Sum } from './sum';

/** Pilots go on until they have this share of the samples that they call for. */
const PILOT_SHARE = 0.25;
/** A pilot grows by at most this factor before its variance is looked at again. */
const GROWTH = 4;
/** A round counts as drawn once every pilot has this share of its samples. */
const NEARLY = 0.9;
/** No scheme's corrections lose variance faster than this from one level to the next. */
const FASTEST_DECAY = 8;
/** A standard error of so many tolerances shows that the pilots missed something large. */
const OVERSHOOT = 1.25;

/** max(the goal's tolerance, the least that the budget W buys), which is Σ √(Vℓ·Cℓ) ÷ (NOISE_SHARE·√W). */
export function workingTolerance(pilots: Level[], goal: Goal): number {
  const budget = (goal.workLeft + workOf(pilots)) / (1 + PILOT_SHARE);
  return Math.max(goal.tolerance(totalOf(pilots)), difficultyOf(pilots) / (NOISE_SHARE * Math.sqrt(budget)));
}

/** The samples that each pilot should have after the next round. */
export function nextRound(pilots: Level[], tolerance: number, goal: Goal): number[] {
  const wanted = bestSamples(pilots, tolerance).map((samples) => PILOT_SHARE * samples);
  const hopeful = goal.keepsSearching || pilots.some((pilot) => pilot.seesPayoff);
  // The others wait for a new level to catch up, or they would use up the work that it needs.
  const pace = Math.min(1, ...pilots.map(({ samples }, index) => (GROWTH * samples) / wanted[index]));
  const extras = pilots.map((pilot, index) => {
    const searching = !pilot.isResolved(tolerance) && hopeful;
    const paced = pace > 0 ? pace * wanted[index] : GROWTH * pilot.samples;
    return Math.max(paced - pilot.samples, searching ? pilot.samples : 0);
  });
  return within(spareWork(pilots, goal), pilots, extras).map((extra, index) => pilots[index].samples + extra);
}

export function isDrawn(pilots: Level[], round: number[]): boolean {
  return pilots.every(({ samples }, index) => samples >= NEARLY * round[index]);
}

/** The pilots' levels again, from fresh samples. `bias` is what the pilots showed. */
export function drawEstimate(pilots: Level[], bias: Bias | null, createLevel: LevelFactory, goal: Goal): Sum {
  const samples = finalSamples(pilots, goal);
  const warnings = goal.warnings(pilots, samples, bias);
  const levels = pilots.map(({ grids }) => createLevel(grids));
  sampleTo(levels, samples);
  if (warnings.length === 0) mendOvershoot(levels, goal);
  return { levels, bias, warnings };
}

/** The one case in which the estimate's own samples call for more. It is too rare to leave a bias that matters. */
function mendOvershoot(levels: Level[], goal: Goal): void {
  for (;;) {
    const total = totalOf(levels);
    const tolerance = goal.tolerance(total);
    if (total.stdError <= OVERSHOOT * tolerance) return;
    const best = bestSamples(levels, tolerance);
    const doubled = levels.map(({ samples }, index) => (best[index] > samples ? 2 * samples : samples));
    const extraWork = costOf(levels, doubled) - workOf(levels);
    if (levels.every(({ samples }, index) => samples === doubled[index]) || extraWork > goal.workLeft) return;
    sampleTo(levels, doubled);
  }
}

/** A level has no fewer samples than its pilot, which needed so many to show its variance. */
function finalSamples(pilots: Level[], goal: Goal): number[] {
  const best = bestSamples(pilots, workingTolerance(pilots, goal));
  const wanted = pilots.map(({ samples }, index) => Math.max(best[index], samples));
  return within(goal.workLeft, pilots, wanted).map((samples) => Math.max(samples, LEAST_SAMPLES));
}

/** The estimate repeats the pilots' work, so they may spend x more where x + (their work + x) = the work left. */
export function spareWork(pilots: Level[], goal: Goal): number {
  return Math.max(goal.workLeft - workOf(pilots), 0) / 2;
}

/** The work that the estimate will take, as far as the pilots can tell. */
export function foreseenWork(pilots: Level[], tolerance: number): number {
  return Math.max(costOf(pilots, bestSamples(pilots, tolerance)), workOf(pilots));
}

/** Nℓ = √(Vℓ ÷ Cℓ) · Σ √(Vₖ·Cₖ) ÷ (the standard error wanted)² */
function bestSamples(pilots: Level[], tolerance: number): number[] {
  const variances = guardedVariances(pilots);
  const difficulty = pilots.reduce((sum, { cost }, index) => sum + Math.sqrt(variances[index] * cost), 0);
  const noise = NOISE_SHARE * tolerance;
  return pilots.map(({ cost }, index) => (difficulty / noise) * (Math.sqrt(variances[index] / cost) / noise) || 0);
}

/** A fine level's few samples may have missed its rare large values, which the level before has seen. */
function guardedVariances(levels: Level[]): number[] {
  return levels.map(({ values }, index) =>
    Math.max(values.variance, index > 1 ? levels[index - 1].values.variance / FASTEST_DECAY : 0),
  );
}

/** Whole samples, cut in proportion if they would cost more than `work`. */
function within(work: number, levels: Level[], samples: number[]): number[] {
  const cost = costOf(levels, samples);
  return samples.map((count) => Math.floor(cost > work ? (count * work) / cost : count));
}

function costOf(levels: Level[], samples: number[]): number {
  return levels.reduce((sum, { cost }, index) => sum + samples[index] * cost, 0);
}
