import { simd, type Column } from '@tailrun/kernels';
import { z } from 'zod';
import * as field from '../fields';
import type { Block } from '../problem/block';
import type { Grid, Monitoring } from '../problem/grid';
import type { Market } from '../problem/market';
import type { Monitor, Terms } from '../problem/terms';
import { defineBuiltIn } from './definition';
import { settleMargin, toMargin, toShortfall, type Option } from './payoff';
import { averageScores } from './scores';
import { meanSpot } from './underlyings';

const fields = { right: field.right, strike: field.strike, monitoring: field.monitoring, maturity: field.maturity };

export const asian = defineBuiltIn({
  schema: z.strictObject({ type: z.literal('asian'), ...fields }),
  assets: 1,
  terms: asianTerms,
});

export const asianDigital = defineBuiltIn({
  schema: z.strictObject({ type: z.literal('asian-digital'), ...fields, payout: field.payout }),
  assets: 1,
  terms: asianTerms,
});

interface Asian extends Option {
  monitoring: Monitoring;
  maturity: number;
}

function asianTerms(option: Asian, market: Market): Terms {
  return {
    maturity: option.maturity,
    monitoring: option.monitoring,
    unbounded: option.right === 'call' && option.payout === undefined,
    underlyings: [meanSpot(market.assets[0].spot, [option.strike])],
    monitor: (grid) => averageMonitor(option, market.assets[0].spot, grid),
  };
}

/** Its state is the sum of spot ÷ initial spot over the dates so far. */
function averageMonitor(option: Asian, spot: number, grid: Grid): Monitor {
  // The trapezoid rule gives half a weight to each end, and a discrete mean leaves the initial spot out. A grid with
  // fewer dates than the contract lies between the two, as if it interpolated those that it misses.
  const firstWeight = option.monitoring === 'continuous' ? 0.5 : (1 - grid.dates / option.monitoring) / 2;
  const lastWeight = 1 - firstWeight;

  function writeMargins({ count, contractState }: Block, out: Column): void {
    simd.affine(count, out, contractState[0], spot / grid.dates, 0);
    toMargin(count, out, option);
  }

  return {
    initialState: [firstWeight],
    scores: averageScores(option, spot, grid, firstWeight),
    observe({ count, contractState, logReturns }, step) {
      if (grid.endsOnDate(step))
        simd.addExponentials(count, contractState[0], logReturns[0], grid.isLast(step) ? lastWeight : 1);
    },
    settle(block) {
      writeMargins(block, block.payoff);
      settleMargin(block, option.payout);
    },
    shortfall(block, out) {
      writeMargins(block, out);
      toShortfall(block.count, out);
    },
  };
}
