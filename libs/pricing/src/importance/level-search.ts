// Rubinstein's multilevel search: aims at the tenth of the paths closest to paying, until a tenth of them pay.
import type { Component } from '../sampling/measure';
import type { Vector } from '../vectors';
import { only, type Pilot } from './pilot';

const ELITE_SHARE = 0.1;
/** A level moves a drift by up to 1.75 standard deviations, so these reach any event that a double can hold. */
const MAX_LEVELS = 40;
/** The search ends after this many levels that are no closer than the best. */
const MAX_STALLS = 3;

interface Bounds {
  /** Given the parameters at hand. The search leaves to these the paths that they are likelier to draw. */
  rivalsOf?(parameters: Vector): readonly Vector[];
  /** It gives up on a tilt that is further than this from the model, in squared standard deviations. */
  farthest?: number;
  /** The paths of a level. */
  count?: number;
}

/** The parameters under which most paths paid, with their rough price as the share. Undefined if none ever did. */
export function raiseLevels(
  pilot: Pilot,
  parameters: Vector,
  { rivalsOf, farthest = Infinity, count }: Bounds = {},
): Component | undefined {
  let best: Component | undefined;
  let [closest, mostPaying] = [Infinity, 0];
  for (let levels = 0, stalls = 0; levels < MAX_LEVELS && stalls < MAX_STALLS; levels++) {
    let paying = pilot.draw(only(parameters), { ranked: true, count });
    const rivals = rivalsOf?.(parameters) ?? [];
    if (rivals.length > 0) paying = pilot.cede(parameters, rivals);
    if (paying > mostPaying) [best, mostPaying] = [{ parameters, share: pilot.typicalTerm() }, paying];
    if (paying >= ELITE_SHARE) break;
    const { means, level } = pilot.closest(ELITE_SHARE);
    if (level > 0.99 * closest) stalls++;
    closest = Math.min(closest, level);
    parameters = pilot.measure.fit(means, true);
    if (pilot.separation(parameters, pilot.measure.untilted, means) > farthest) break;
  }
  return best;
}
