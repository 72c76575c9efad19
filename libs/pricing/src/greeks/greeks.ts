// The Greeks of a run: for each bump, the sum of its derivatives over the parts in which the price was found.
import { withArena, type Random } from '@tailrun/kernels';
import type { FoundOutputs, OutputOutcome } from '../outputs';
import type { Problem } from '../problem/problem';
import type { FrozenMethod } from '../sampling/frozen';
import { sumOfErrors } from '../student';
import { sumOver } from '../vectors';
import type { Warning } from '../warning';
import type { Bump, Greek } from './bump';
import { REACH, differentiate } from './differentiate';
import { MIDDLE, stencilOf, type Differences } from './stencil';

/** A contract, or one of its legs, as it was priced. */
export interface PricedPart {
  method: FrozenMethod;
  /** Whether its price has no error at all. */
  isCertain: boolean;
  /** The same part of a problem near the one that was priced. */
  of(whole: Problem): Problem;
}

/** A share of a Greek's size. */
const TOLERATED_BIAS = 0.005;
/** Normal differences about 0 have an effective count of 2/π of their number. */
const LEAST_EFFECTIVE_SHARE = 0.25;

/** `price` tunes afresh, for the bumps that need it. */
export function greeksOf(
  bumps: readonly (() => Bump)[],
  priced: { problem: Problem; parts: readonly PricedPart[] },
  price: (problem: Problem, random: Random) => readonly PricedPart[],
  newStream: () => Random,
): FoundOutputs {
  const found = bumps.map((layOut) =>
    withArena(() => {
      // Each bump starts the stream again, so that it does not depend on the others.
      const [bump, random] = [layOut(), newStream()];
      if (!bump.changesKind) return alongBump(bump, priced.problem, priced.parts, random);
      const middle = bump.problemAt(stencilOf(bump, REACH.first * bump.scale).nodes[MIDDLE]);
      return alongBump(bump, middle, price(middle, random), random);
    }),
  );
  return {
    outputs: Object.assign({}, ...found.map(({ outputs }) => outputs)),
    diagnostics: Object.assign({}, ...found.map(({ diagnostics }) => diagnostics)),
    warnings: found.flatMap(({ warnings }) => warnings),
  };
}

function alongBump(bump: Bump, tuned: Problem, parts: readonly PricedPart[], random: Random): FoundOutputs {
  const derivatives = parts.map((part) => {
    const problemAt = (x: number): Problem => part.of(withMomentsOf(tuned, bump.problemAt(x)));
    return differentiate({ ...bump, problemAt }, part.method, random);
  });
  const all = derivatives.map(({ differences }) => differences);
  const { coupling, differences } = derivatives.reduce((a, b) => (b.differences.level > a.differences.level ? b : a));
  const byName = <Value>(valueOf: (greek: Greek) => Value): Record<string, Value> =>
    Object.fromEntries(bump.greeks.map((greek) => [greek.name, valueOf(greek)]));

  function outputOf(greek: Greek): OutputOutcome {
    // Where no path's payoff moved, the next one drawn might have. One leg alone may just not depend on the bump.
    const doubtful = all.every(({ isFlat }) => isFlat) ? derivatives.filter((_, part) => !parts[part].isCertain) : [];
    const unseen = sumOver(doubtful, ({ differences, paths }) => differences.ofOneJump(greek, paths));
    const sum = sumOfParts(all, greek, tuned.contract.notional < 0 ? -1 : 1, unseen);
    // Only prices of 0 leave no error, and those may mean that no path paid.
    return sum.stdError !== 0 || parts.every(({ isCertain }) => isCertain) ? sum : { ...sum, stdError: null };
  }

  return {
    outputs: byName(outputOf),
    diagnostics: byName(() => ({ coupling, bump: differences.stencil.step, bias: differences.bias })),
    warnings: [...bump.warnings, ...warningsOf(bump.greeks, all)],
  };
}

/** Its moments decide the measure in which a problem is priced, and that must be the one that was tuned. */
function withMomentsOf(tuned: Problem, bumped: Problem): Problem {
  const { model } = bumped;
  if ([2, 4].every((power) => model.hasMoment(power) === tuned.model.hasMoment(power))) return bumped;
  return bumped.replacing({ model: { ...model, hasMoment: tuned.model.hasMoment } });
}

/** A Greek that is below the resolution is 0, as is the gamma of a price that is in proportion to the spot. */
function sumOfParts(all: readonly Differences[], greek: Greek, sign: number, leastError: number): OutputOutcome {
  const parts = all.map((differences) => differences.of(greek));
  const resolution = sumOver(all, (differences) => differences.resolution(greek));
  const mean = sumOver(parts, (part) => part.mean);
  const errors = parts.map(({ stdError, count }) => ({ stdError, degreesOfFreedom: count - 1 }));
  const { stdError, degreesOfFreedom } = sumOfErrors(errors);
  return {
    estimate: Math.abs(mean) <= resolution ? 0 : sign * mean,
    stdError: Math.max(stdError, resolution, leastError),
    degreesOfFreedom,
  };
}

function warningsOf(greeks: readonly Greek[], all: readonly Differences[]): Warning[] {
  const names = greeks.map(({ name }) => name).join(' and ');
  const warnings: Warning[] = [];
  if (sumOver(all, ({ bias, level }) => (bias - TOLERATED_BIAS) * (level || Number.MIN_VALUE)) > 0) {
    const message = `The price has a kink or a jump so close by that no bump was small enough for ${names}. Expect an average over both of its sides.`;
    warnings.push({ code: 'bump-bias', message });
  }
  const uneven = greeks.filter((greek) => {
    const noisiest = all.reduce((a, b) => (b.of(greek).stdError > a.of(greek).stdError ? b : a));
    const { effectiveCount, count, stdError } = noisiest.of(greek);
    return stdError > noisiest.resolution(greek) && effectiveCount < LEAST_EFFECTIVE_SHARE * count;
  });
  if (uneven.length > 0) {
    const message = `A few paths carry most of ${uneven.map(({ name }) => name).join(' and ')}, so a run's interval is too narrow.`;
    warnings.push({ code: 'heavy-weights', message });
  }
  return warnings;
}
