// The kinds of field that models, contracts and estimators share.
import { z } from 'zod';
import { TENOR, type Time } from './calendar';
import { issueAt, type PointIssue } from './errors';
import { POINT_LIMITS } from './limits';

/** Marks a field that a file may write as a percentage. */
export const PERCENT = { percent: true };

/** The same, and a file gets a warning for a bare number this large, which most likely lacks its % sign. */
export function percentSuspectFrom(size: number): typeof PERCENT & { suspectFrom: number } {
  return { ...PERCENT, suspectFrom: size };
}

const MAX_VOLATILITY = 5;
export const MAX_RATE = 2;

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
  .meta(percentSuspectFrom(2));

const rateLimit = askIfPercent(`±${MAX_RATE} (200% a year)`);
export const rate = z.number().min(-MAX_RATE, rateLimit).max(MAX_RATE, rateLimit).meta(percentSuspectFrom(0.5));

export const correlation = z.number().min(-1).max(1).meta(PERCENT);
export const share = z.number().gt(0).lt(1).meta(PERCENT);

export const price = z.number().positive().max(1e15);
export const strike = z.number().min(0).max(1e15);
export const signedAmount = z.number().min(-1e15).max(1e15);
export const payout = price.default(1);
export const right = z.enum(['call', 'put']);

/**
 * A field whose default is not filled in, so that the points that do not use it are stored and shown as they always
 * were. Writing the default changes no seed.
 */
export function optional<Schema extends z.ZodType>(schema: Schema, byDefault: z.output<Schema>): z.ZodOptional<Schema> {
  return schema.optional().meta({ default: byDefault });
}

export const notional = optional(signedAmount, 1).describe('Multiplies the price. A negative one is a short position');

export const MAX_YEARS = 100;

const NOT_A_TIME = 'expected years, a tenor such as 6M, or a date such as 2027-12-17';

/** The forms of a time that become years before a model or contract sees them. */
export const TIME_TEXTS = [z.string().regex(TENOR, NOT_A_TIME), z.iso.date(NOT_A_TIME)] as const;

function timeOf(years: z.ZodNumber): z.ZodType<Time, Time> {
  return z.union([years.max(MAX_YEARS), ...TIME_TEXTS], { error: whenGiven(NOT_A_TIME) });
}

/** For a field of several forms. One that is missing is left to be called that. */
function whenGiven(message: string): (issue: { input?: unknown }) => string | undefined {
  return ({ input }) => {
    if (input === undefined) return undefined;
    return typeof input === 'number' ? `${message}, not ${input}` : message;
  };
}

/** Today or later. */
export const time = timeOf(z.number().min(0));
/** For `checkRising`. */
export const times = z.array(time).min(1).max(POINT_LIMITS.steps);
export const maturity = time.describe('Years, a tenor or a date');

/** A spec as models and contracts see it, with each time as a number of years. */
export type InYears<Spec> = [Time] extends [Spec] ? Exclude<Spec, string> : EachInYears<Spec>;
type EachInYears<Spec> = Spec extends object ? { [Name in keyof Spec]: InYears<Spec[Name]> } : Spec;

const nodes = <Item extends z.ZodType>(item: Item): z.ZodArray<Item> => z.array(item).min(1).max(POINT_LIMITS.steps);

export const rateCurve = z.union(
  [
    rate,
    z.strictObject({
      times,
      zeroRates: nodes(rate).optional().describe('Continuously compounded'),
      discountFactors: nodes(z.number().positive()).optional(),
    }),
  ],
  { error: whenGiven('expected a number, or times with zeroRates or discountFactors') },
);

export const volatilityCurve = z.union(
  [volatility, z.strictObject({ times, volatilities: nodes(volatility).describe('Implied, by term') })],
  { error: whenGiven('expected a number, or times with volatilities') },
);

export const asOf = z.iso.date('expected a date such as 2027-01-04').optional().describe("Today's date");

export const cashDividend = z.strictObject({
  time: timeOf(z.number()),
  amount: z.number().min(0).max(1e15).optional(),
  share: z.number().min(0).lt(1).meta(PERCENT).optional().describe('Of the spot, in place of an amount'),
});

export function cashDividends<Item extends z.ZodType>(item: Item): z.ZodOptional<z.ZodArray<Item>> {
  return optional(z.array(item).max(POINT_LIMITS.steps), []);
}

export const stepCount = z.int().min(1).max(POINT_LIMITS.steps);
export const monitoring = z
  .union([stepCount, z.literal('continuous'), times], {
    error: `expected a number of dates from 1 to ${POINT_LIMITS.steps}, a list of times, or "continuous"`,
  })
  .describe('A number of evenly spaced dates, a list of times, or continuous');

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

/** Checks that each time of a list, in years, is later than the one before. */
export function checkRising(path: PointIssue['path'], years: readonly number[]): PointIssue[] {
  const index = years.findIndex((time, i) => i > 0 && time <= years[i - 1]);
  return index < 0 ? [] : [{ path: [...path, index], message: 'must be later than the time before it' }];
}
