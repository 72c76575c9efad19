import { z } from 'zod';
import { boundedByFinalSpot } from '../capabilities/tilting';
import { finalSpot, meanSpot, underlyings, type Underlying } from '../capabilities/underlyings';
import { issueAt, type PointIssue } from '../errors';
import * as field from '../fields';
import { POINT_LIMITS } from '../limits';
import type { Interval } from '../problem/contract';
import type { Warning } from '../warning';
import { defineBuiltIn } from './definition';
import { knockMonitor, touchedAtStart, type Knock } from './knock';
import { UNREACHABLE, logLevel, optionOnSpot, overlap } from './payoff';

const levels = z
  .union([field.price, z.array(field.price).min(1).max(POINT_LIMITS.steps)], {
    error: 'expected a positive level, or a list with one for each date',
  })
  .optional();

const schema = z.strictObject({
  type: z.literal('barrier'),
  right: field.right,
  strike: field.strike,
  knock: z.enum(['in', 'out']),
  lower: levels,
  upper: levels,
  monitoring: field.monitoring,
  maturity: field.maturity,
});
type Barrier = field.InYears<z.output<typeof schema>>;

export const barrier = defineBuiltIn({
  schema,
  assets: 1,

  check(spec) {
    if (spec.lower === undefined && spec.upper === undefined) {
      return [{ path: [], message: 'a barrier contract needs `lower`, `upper` or both' }];
    }
    const issues = [...checkDates(spec, 'lower'), ...checkDates(spec, 'upper')];
    return issues.length > 0 ? issues : checkOrder(spec);
  },

  contract(spec, { assets: [{ spot }] }) {
    const knock: Knock = {
      kind: spec.knock,
      barriers: levelsByDate(spec).map(({ lower, upper }) => ({
        lower: logLevel(lower, spot),
        upper: Math.min(logLevel(upper, spot), UNREACHABLE),
      })),
      continuous: spec.monitoring === 'continuous',
      payoff: optionOnSpot(spec, spot),
    };
    return {
      maturity: spec.maturity,
      monitoring: spec.monitoring,
      bridged: knock.continuous,
      unbounded: spec.right === 'call' && (spec.knock === 'in' || spec.upper === undefined),
      severalRegions: spec.knock === 'in' && spec.lower !== undefined && spec.upper !== undefined,
      offers: [
        underlyings.offer(underlyingsOf(spec, spot)),
        boundedByFinalSpot.offer(spec.right === 'call' ? true : undefined),
      ],
      warnings: warningsOf(knock),
      monitor: (grid, crossings) => knockMonitor(knock, grid, crossings),
    };
  },
});

/** One pair of levels, or one for each date if either barrier is a list. */
function levelsByDate({ lower = 0, upper = Infinity }: Barrier): Interval[] {
  const at = (levels: number | number[], date: number): number => (Array.isArray(levels) ? levels[date] : levels);
  const dates = [lower, upper].find(Array.isArray)?.length ?? 1;
  return Array.from({ length: dates }, (_, date) => ({ lower: at(lower, date), upper: at(upper, date) }));
}

/** The payoff ends at a barrier, and a path whose mean lies half-way to one has often touched it. */
function underlyingsOf(spec: Barrier, spot: number): Underlying[] {
  const levels = [spec.lower, spec.upper].flatMap((side) => [side ?? []].flat().slice(-1));
  const halfWay = (from: number): number[] => levels.map((level) => (from + level) / 2);
  return [finalSpot(spot, [spec.strike, ...levels, ...halfWay(spec.strike)]), meanSpot(spot, halfWay(spot))];
}

function checkDates(spec: Barrier, side: 'lower' | 'upper'): PointIssue[] {
  const levels = spec[side];
  if (!Array.isArray(levels) || levels.length === spec.monitoring) return [];
  const message =
    spec.monitoring === 'continuous'
      ? 'must be one level under continuous monitoring; a list needs a number of dates'
      : `has ${levels.length} levels, but there are ${spec.monitoring} monitoring dates`;
  return issueAt(side, message);
}

function checkOrder(spec: Barrier): PointIssue[] {
  const pairs = levelsByDate(spec);
  const date = pairs.findIndex(({ lower, upper }) => lower >= upper);
  if (date < 0) return [];
  const when = pairs.length > 1 ? ` on date ${date + 1}` : '';
  return issueAt(
    'lower',
    `must be below the upper barrier${when}, but ${pairs[date].lower} is not below ${pairs[date].upper}`,
  );
}

function warningsOf(knock: Knock): Warning[] {
  if (touchedAtStart(knock)) {
    const outcome = knock.kind === 'out' ? 'the option is worth nothing' : 'this is the vanilla option';
    const message = `The spot is already at or past a barrier. That counts as a touch, so ${outcome}. Check the levels.`;
    return [{ code: 'barrier-touched', message }];
  }
  const paying = overlap(knock.barriers[knock.barriers.length - 1], knock.payoff.inTheMoney);
  if (knock.kind === 'out' && paying.lower >= paying.upper) {
    const message =
      'The option is in the money only beyond a barrier that knocks it out, so it is worth nothing. Check the strike.';
    return [{ code: 'cannot-pay', message }];
  }
  return [];
}
