// For the methods that can aim at an event. A small subset simulation finds roughly where the tail begins, and the
// method then draws the paths whose loss exceeds that.
import { inverseNormalCdf, withArena, type Random } from '@tailrun/kernels';
import type { Seed } from '../sampling/subset/elite';
import { sumOver } from '../vectors';
import { climbLosses, type Climb } from './levels';
import type { Loss } from './loss';
import { chanceOf, restricted } from './strata';
import { Tail, type Stratum } from './tail';

const LEVEL_PROBABILITY = 0.25;
/** In one level of the survey, which bounds its memory. */
const MOST_NORMALS = 2e7;
const LEAST_PATHS = 32;
/** In tail chances: where a stratum is meant to begin, and the range in which that serves. */
const AIM = { at: 3, least: 1.4, most: 15 };
/** A threshold is taken for an atom if including it raises the chance by this factor. */
const ATOM = 1.2;
const MOST_RAISES = 3;

export interface Survey extends Omit<Climb, 'stratum'> {
  tail: Tail;
}

export function surveyLosses(
  loss: Loss,
  paths: number,
  random: Random,
  seeLevel?: (worst: readonly Seed[]) => void,
): Survey {
  const affordable = Math.floor(MOST_NORMALS / (loss.problem.steps * loss.problem.drivers));
  const sizes = { samples: Math.max(Math.min(paths, affordable), LEAST_PATHS), levelProbability: LEVEL_PROBABILITY };
  const { stratum, ...climb } = withArena(() => climbLosses(loss, sizes, Infinity, random, seeLevel));
  return { ...climb, tail: new Tail([stratum]) };
}

/** Draws paths that stand for all losses above a threshold. It may give up, if it finds no such path. */
export type DrawBeyond = (threshold: number) => Stratum | undefined;

/**
 * One stratum is enough if it begins a little below the quantile. If the survey missed a region, it begins too low,
 * and another is aimed higher. If it begins too high, as it does where the quantile is an atom, another is added below.
 */
export function sampleTail({ tailChance }: Loss, { tail }: Survey, drawBeyond: DrawBeyond): Tail {
  const thresholdAt = (chance: number): number => (chance < 0.5 ? tail.lossAt(chance) : -Infinity);
  const drawn: { floor: number; stratum: Stratum }[] = [];
  const strata = (): Stratum[] => drawn.map(({ floor, stratum }, k) => restricted(stratum, floor, drawn[k - 1]?.floor));
  const tried = new Set<number>();
  function add(floor: number): void {
    tried.add(floor);
    const stratum = drawBeyond(floor);
    if (stratum) drawn.push({ floor, stratum });
    drawn.sort((a, b) => b.floor - a.floor);
  }

  let floor = thresholdAt(AIM.at * tailChance);
  add(floor);
  for (let chance = AIM.at * tailChance; floor > -Infinity; chance *= 4) {
    if (sumOver(strata(), chanceOf) >= AIM.least * tailChance) break;
    // At first this adds only the threshold itself, which is worth a stratum if it is an atom.
    const lower = justBelow(thresholdAt(chance));
    if (lower === -Infinity || tail.chanceBeyond(lower) > ATOM * tail.chanceBeyond(floor)) add((floor = lower));
  }
  for (let raises = 0; raises < MOST_RAISES && chanceOf(strata()[0]) > AIM.most * tailChance; raises++) {
    const higher = new Tail(strata()).lossAt(AIM.at * tailChance);
    if (tried.has(higher)) break;
    add(higher);
  }
  return new Tail(strata());
}

function justBelow(value: number): number {
  return value - Math.max(Math.abs(value) * Number.EPSILON, Number.MIN_VALUE);
}

/**
 * Severities in standard deviations: the normal quantile of the chance of a lesser one, linear between the survey's
 * levels. On that scale the way to a threshold is about as steep everywhere, however skewed the loss.
 */
export function deviationsOf({ levels }: Survey): (severity: number) => number {
  const knots: { severity: number; deviations: number }[] = [];
  for (const { severity, chance } of levels) {
    const [last, deviations] = [knots.at(-1), -inverseNormalCdf(chance)];
    if (last && severity <= last.severity) continue;
    // The severities of paths that pay nothing are too small to show in a piece that ends at a loss.
    if (last && last.severity < 0 && severity > 0)
      knots.push({ severity: 0, deviations: (last.deviations + deviations) / 2 });
    knots.push({ severity, deviations });
  }
  if (knots.length < 2) return (severity) => severity;
  return (severity) => {
    let k = 1;
    while (k < knots.length - 1 && knots[k].severity < severity) k++;
    const [from, to] = [knots[k - 1], knots[k]];
    const share = (severity - from.severity) / (to.severity - from.severity);
    return from.deviations + share * (to.deviations - from.deviations);
  };
}
