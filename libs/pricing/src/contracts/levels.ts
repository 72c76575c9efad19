// The barriers that `barrier` and `touch` have in common.
import { z } from 'zod';
import { issueAt, type PointIssue } from '../errors';
import * as field from '../fields';
import { POINT_LIMITS } from '../limits';
import type { Interval } from '../problem/contract';
import { countDates, type Schedule } from '../problem/grid';
import { startsToday } from '../problem/schedule';
import type { Warning } from '../warning';
import type { Barriers } from './knock';
import { UNREACHABLE, logLevel } from './payoff';

const levels = z
  .union([field.price, z.array(field.price).min(1).max(POINT_LIMITS.steps)], {
    error: 'expected a positive level, or a list with one for each date',
  })
  .optional();

export const levelFields = { knock: z.enum(['in', 'out']), lower: levels, upper: levels };

export interface Levels extends Schedule {
  type: string;
  lower?: number | number[];
  upper?: number | number[];
}

export function barriersOf(spec: Levels, spot: number): Barriers {
  const pairs = levelsByDate(spec).map(({ lower, upper }) => ({
    lower: logLevel(lower, spot),
    upper: Math.min(logLevel(upper, spot), UNREACHABLE),
  }));
  return {
    barriers: startsToday(spec) && pairs.length > 1 ? pairs.slice(1) : pairs,
    // A spot at or past a barrier today counts as a touch, whatever the monitoring.
    touched: pairs[0].lower >= 0 || pairs[0].upper <= 0,
    continuous: spec.monitoring === 'continuous',
  };
}

/** The last level of each barrier that there is. */
export function finalLevels({ lower, upper }: Levels): number[] {
  return [lower, upper].flatMap((side) => [side ?? []].flat().slice(-1));
}

/** `outcome` follows "so". */
export function touchedWarning(outcome: string): Warning {
  const message = `The spot is already at or past a barrier. That counts as a touch, so ${outcome}. Check the levels.`;
  return { code: 'barrier-touched', message };
}

/** One pair of levels, or one for each date if either barrier is a list. */
function levelsByDate({ lower = 0, upper = Infinity }: Levels): Interval[] {
  const at = (levels: number | number[], date: number): number => (Array.isArray(levels) ? levels[date] : levels);
  const dates = [lower, upper].find(Array.isArray)?.length ?? 1;
  return Array.from({ length: dates }, (_, date) => ({ lower: at(lower, date), upper: at(upper, date) }));
}

export function checkLevels(spec: Levels): PointIssue[] {
  if (spec.lower === undefined && spec.upper === undefined) {
    return [{ path: [], message: `a ${spec.type} contract needs \`lower\`, \`upper\` or both` }];
  }
  const issues = [...checkDates(spec, 'lower'), ...checkDates(spec, 'upper')];
  return issues.length > 0 ? issues : checkOrder(spec);
}

function checkDates(spec: Levels, side: 'lower' | 'upper'): PointIssue[] {
  const [levels, dates] = [spec[side], countDates(spec.monitoring)];
  if (!Array.isArray(levels) || levels.length === dates) return [];
  const message =
    spec.monitoring === 'continuous'
      ? 'must be one level under continuous monitoring; a list needs a number of dates'
      : `has ${levels.length} levels, but there are ${dates} monitoring dates`;
  return issueAt(side, message);
}

function checkOrder(spec: Levels): PointIssue[] {
  const pairs = levelsByDate(spec);
  const date = pairs.findIndex(({ lower, upper }) => lower >= upper);
  if (date < 0) return [];
  const when = pairs.length > 1 ? ` on date ${date + 1}` : '';
  return issueAt(
    'lower',
    `must be below the upper barrier${when}, but ${pairs[date].lower} is not below ${pairs[date].upper}`,
  );
}
