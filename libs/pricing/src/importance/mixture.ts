// Fits a mixture by expectation–maximisation: each component moves to where its part of the paying paths lies.
// Here a component's share is its part of the price, in units of price.
import { normalised, type Component } from '../sampling/measure';
import { sumOver } from '../vectors';
import { raiseLevels } from './level-search';
import { only, type Means, type Pilot } from './pilot';

const MAX_ROUNDS = 15;
/** Components closer than this, in squared standard deviations, cover each other. */
export const SAME_PLACE = 1;
/** A part of the paying region with less of the price than this is far below any error bar. */
const NEGLIGIBLE_SHARE = 1e-8;
/** Among more components than this, those at design points are refitted only if they hold 1 ÷ this of the price. */
const FEW = 12;
/** Several components share two full rounds, but each draws at least this. */
const LEAST_PATHS = 500;
/** A fit whose noise is above this, in squared standard deviations, replaces a design point only if it clearly differs. */
const PRECISE_FIT = 0.1;
/** Fewer paths than this say too little of a region. */
const FEW_PATHS = 20;

export interface Part extends Component {
  /** Whether it still stands at a design point, which has no sampling error. */
  designed?: boolean;
  /** Whether it is fitted only to the paths that no other is likelier to draw, since it would slide into a larger one. */
  staysApart?: boolean;
  /** Those of its last refit. */
  means?: Means;
  /** Whether that moved it by no more than its own noise. */
  settled?: boolean;
}

export function fitMixture(pilot: Pilot, starts: readonly Part[]): Part[] {
  let mixture = [...starts];
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const price = sumOver(mixture, ({ share }) => share);
    const significant = significantParts(mixture);
    const due = significant.filter(
      ({ share, designed, settled }) => !settled && (!designed || significant.length <= FEW || share * FEW >= price),
    );
    if (due.length === 0) break;
    const count = Math.min(Math.max(Math.round((2 * pilot.size) / due.length), LEAST_PATHS), pilot.size);
    const refitted = mixture.flatMap((part) =>
      due.includes(part) ? (refit(pilot, part, significant, count) ?? []) : part,
    );
    mixture = merged(pilot, refitted);
  }
  return significantParts(mixture);
}

function significantParts(mixture: readonly Part[]): Part[] {
  const price = sumOver(mixture, ({ share }) => share);
  return mixture.filter(({ share }) => share > NEGLIGIBLE_SHARE * price);
}

/** The shares of the paths. Small components draw more than their share of the price, since that is itself uncertain. */
export function allocated(parts: readonly Component[]): Component[] {
  return normalised(
    normalised(parts).map(({ parameters, share }) => ({ parameters, share: share + Math.sqrt(share) / 4 })),
  );
}

/** Weighing by the whole mixture leaves each component its own territory. Undefined if no path of it pays. */
function refit(pilot: Pilot, part: Part, mixture: readonly Part[], count: number): Part | undefined {
  const rivals = mixture.filter((other) => other !== part).map(({ parameters }) => parameters);
  let paying = pilot.draw(only(part.parameters), { count });
  if ((part.designed || part.staysApart) && rivals.length > 0) paying = pilot.cede(part.parameters, rivals);
  // A small ball, or one in many dimensions, is seldom hit even from its design point.
  if (part.designed && paying * count < FEW_PATHS)
    return raiseLevels(pilot, part.parameters, { rivalsOf: () => rivals });
  if (paying === 0) return undefined;
  const weighed = allocated(mixture);
  pilot.reweigh(weighed);
  const share = weighed[mixture.indexOf(part)].share * pilot.terms().mean;
  const means = pilot.means();
  const parameters = pilot.measure.fit(means, false);

  // A fit's squared error is χ² on its parameters, over its paths. This allows it four deviations above its mean.
  const length = pilot.measure.freedom ?? parameters.length;
  const noise = (length + 4 * Math.sqrt(2 * length) + 4) / means.effectivePaths;
  const agrees = pilot.separation(parameters, part.parameters, means) < SAME_PLACE / 2 + noise;
  const isRough = length / means.effectivePaths > PRECISE_FIT && means.effectivePaths >= FEW_PATHS;
  if (agrees && part.designed && isRough) return { ...part, share, means, settled: true };
  return { parameters, share, means, settled: agrees && !means.tempered, staysApart: part.staysApart };
}

/** Gives the share of each component to a larger one in the same place, if there is one. */
function merged(pilot: Pilot, parts: Part[]): Part[] {
  const kept: Part[] = [];
  for (const part of parts.toSorted((a, b) => b.share - a.share)) {
    const twin = kept.findIndex(
      ({ parameters, means }) => means && Math.abs(pilot.separation(parameters, part.parameters, means)) < SAME_PLACE,
    );
    if (twin < 0) kept.push(part);
    else kept[twin] = { ...kept[twin], share: kept[twin].share + part.share };
  }
  return kept;
}
