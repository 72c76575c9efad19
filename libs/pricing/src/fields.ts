// The kinds of field that models, contracts and estimators share.
import { z } from 'zod';
import { issueAt, type PointIssue } from './errors';
import { POINT_LIMITS } from './limits';

/** Marks a field that a file may write as a percentage. */
export const PERCENT = { percent: true };

const MAX_VOLATILITY = 5;
const MAX_RATE = 2;

function askIfPercent(limit: string): { error: (issue: { input?: unknown }) => string } {
  return {
    error: ({ input }) =>
      `${input} is beyond the limit of ${limit}. Did you mean ${input}%? Write that, or ${Number(input) / 100}`,
  };
}

export const volatility = z
  .number()
  .min(0)
  .max(MAX_VOLATILITY, askIfPercent(`${MAX_VOLATILITY} (500%)`))
  .meta(PERCENT);

const rateLimit = askIfPercent(`±${MAX_RATE} (200% a year)`);
export const rate = z.number().min(-MAX_RATE, rateLimit).max(MAX_RATE, rateLimit).meta(PERCENT);

export const correlation = z.number().min(-1).max(1).meta(PERCENT);
export const share = z.number().gt(0).lt(1).meta(PERCENT);

export const price = z.number().positive().max(1e15);
export const strike = z.number().min(0).max(1e15);
export const payout = price.default(1);
export const maturity = z.number().positive().max(100).describe('In years');
export const right = z.enum(['call', 'put']);

export const stepCount = z.int().min(1).max(POINT_LIMITS.steps);
export const monitoring = z
  .union([stepCount, z.literal('continuous')], {
    error: `expected a number of dates from 1 to ${POINT_LIMITS.steps}, or "continuous"`,
  })
  .describe('A number of evenly spaced dates, or continuous');

export function perAsset<Item extends z.ZodType>(item: Item): z.ZodArray<Item> {
  return z.array(item).min(1).max(POINT_LIMITS.assets);
}

export function samples(byDefault: number, least = 2): z.ZodDefault<z.ZodInt> {
  return z.int().min(least).max(POINT_LIMITS.samples).default(byDefault);
}

/** Checks that a list has one entry for each asset. */
export function checkPerAsset(field: string, list: readonly unknown[] | undefined, assets: number): PointIssue[] {
  if (list === undefined || list.length === assets) return [];
  return issueAt(field, `needs one value for each of the model's ${assets} asset(s), but has ${list.length}`);
}
