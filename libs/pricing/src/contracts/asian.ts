import { exp, log, simd, type Column } from '@tailrun/kernels';
import { z } from 'zod';
import { observeDrop } from '../capabilities/dividends';
import { scores } from '../capabilities/scores';
import { meanSpot, underlyings } from '../capabilities/underlyings';
import { issueAt, type PointIssue } from '../errors';
import * as field from '../fields';
import { POINT_LIMITS } from '../limits';
import type { Block } from '../problem/block';
import type { Monitor } from '../problem/contract';
import { countDates, type Grid, type Monitoring, type Step } from '../problem/grid';
import type { Model } from '../problem/model';
import { datesToCome, startsToday } from '../problem/schedule';
import { sumOver } from '../vectors';
import { defineBuiltIn, type ContractFields } from './definition';
import { logLevel, onMargin, toMargin, type Option } from './payoff';
import { averageScores } from './scores';

const fields = {
  right: field.right,
  strike: field.signedAmount,
  monitoring: field.monitoring,
  maturity: field.maturity,
  average: field.optional(z.enum(['arithmetic', 'geometric']), 'arithmetic'),
  pastFixings: field
    .optional(z.array(field.price).max(POINT_LIMITS.steps), [])
    .describe('Spots already fixed. Each weighs as much as a date to come'),
};

export const asian = defineBuiltIn({
  schema: z.strictObject({ type: z.literal('asian'), ...fields }),
  assets: 1,
  check: checkFixings,
  contract: asianContract,
});

export const asianDigital = defineBuiltIn({
  schema: z.strictObject({ type: z.literal('asian-digital'), ...fields, payout: field.payout }),
  assets: 1,
  check: checkFixings,
  contract: asianContract,
});

export interface Asian extends Option {
  monitoring: Monitoring;
  maturity: number;
  average?: 'arithmetic' | 'geometric';
  pastFixings?: number[];
  /** For theta: the years for which a continuous mean has already run, at today's spot. */
  elapsed?: number;
}

function checkFixings({ monitoring, pastFixings = [] }: Asian): PointIssue[] {
  if (monitoring !== 'continuous' || pastFixings.length === 0) return [];
  return issueAt('pastFixings', 'needs monitoring dates: each fixing weighs as much as one of those to come');
}

/** The mean of spot ÷ initial spot, or of its log if geometric, is `fixed` + `share` × that over the dates to come. */
export interface Seasoning {
  fixed: number;
  share: number;
}

export function seasoningOf(option: Asian, spot: number): Seasoning {
  if (option.elapsed) {
    const past = option.elapsed / (option.elapsed + option.maturity);
    return { fixed: option.average === 'geometric' ? 0 : past, share: 1 - past };
  }
  const fixings = [...(option.pastFixings ?? []), ...(startsToday(option) ? [spot] : [])];
  if (fixings.length === 0) return { fixed: 0, share: 1 };
  const toCome = countDates(datesToCome(option).monitoring);
  const total = sumOver(fixings, (fixing) => (option.average === 'geometric' ? log(fixing / spot) : fixing / spot));
  return { fixed: total / (fixings.length + toCome), share: toCome / (fixings.length + toCome) };
}

/** What the mean over the dates to come must pass, for the whole mean to pass the strike. */
function remainingStrike({ strike, average }: Asian, { fixed, share }: Seasoning, spot: number): number {
  if (share === 1) return strike;
  if (average !== 'geometric') return (strike - fixed * spot) / share;
  return spot * exp((logLevel(strike, spot) - fixed) / share);
}

function asianContract(written: Asian, { assets: [{ spot }] }: Model): ContractFields {
  const seasoning = seasoningOf(written, spot);
  const option = { ...written, ...datesToCome(written) };
  return {
    maturity: option.maturity,
    monitoring: option.monitoring,
    unbounded: option.right === 'call' && option.payout === undefined,
    severalRegions: false,
    offers: [underlyings.offer([meanSpot(spot, [remainingStrike(option, seasoning, spot)])])],
    monitor: (grid) => averageMonitor(option, seasoning, spot, grid),
  };
}

/** Its state is the weighted sum of spot ÷ initial spot, or of its log, so far. The weights sum to the grid's dates. */
function averageMonitor(option: Asian, seasoning: Seasoning, spot: number, grid: Grid): Monitor {
  const geometric = option.average === 'geometric';
  const add = geometric ? simd.addScaled : simd.addExponentials;
  const weights = option.monitoring === 'continuous' ? trapezoidWeights(grid) : dateWeights(option.monitoring, grid);

  function writeMargins({ count, contractState }: Block, out: Column): void {
    const { fixed, share } = seasoning;
    if (geometric) {
      simd.affine(count, out, contractState[0], share / grid.dates, fixed);
      simd.exponentials(count, out, out);
      simd.affine(count, out, out, spot, 0);
    } else {
      simd.affine(count, out, contractState[0], (share * spot) / grid.dates, fixed * spot);
    }
    toMargin(count, out, option);
  }

  const toCome = { right: option.right, strike: remainingStrike(option, seasoning, spot), geometric };
  return {
    drivers: 0,
    initialState: [geometric ? 0 : weights.today],
    observe({ count, contractState, logReturns }, step) {
      if (step.endsOnDate) add(count, contractState[0], logReturns[0], weights.before(step) + weights.after(step));
    },
    ...onMargin(writeMargins, option.payout),
    offers: [
      scores.offer(averageScores(toCome, spot, grid, weights.today)),
      observeDrop.offer(({ count, contractState, logReturns, stepStart }, step) => {
        if (!step.endsOnDate) return;
        add(count, contractState[0], stepStart, -weights.after(step));
        add(count, contractState[0], logReturns[0], weights.after(step));
      }),
    ],
  };
}

/** What today's spot weighs, and what that of a date weighs for the time before it and for the time after it. */
interface Weights {
  today: number;
  before(step: Step): number;
  after(step: Step): number;
}

/**
 * A discrete mean leaves the initial spot out, and the trapezoid rule gives half a weight to each end. A grid with fewer
 * dates than the contract lies between the two, as if it interpolated those that it misses.
 */
function dateWeights(monitoring: Monitoring, grid: Grid): Weights {
  const today = Math.max(1 - grid.dates / countDates(monitoring), 0) / 2;
  return { today, before: ({ isLast }) => (isLast ? 1 - today : 1), after: () => 0 };
}

function trapezoidWeights(grid: Grid): Weights {
  const dates = grid.steps.filter(({ endsOnDate }) => endsOnDate);
  const halves = dates.map(({ end }, date) =>
    grid.isEven ? 0.5 : ((end - (dates[date - 1]?.end ?? 0)) * grid.dates) / (2 * grid.maturity),
  );
  return {
    today: halves[0],
    before: ({ datesPassed }) => halves[datesPassed - 1],
    after: ({ datesPassed }) => halves[datesPassed] ?? 0,
  };
}
