import { simd, type Column } from '@tailrun/kernels';
import { z } from 'zod';
import { scores } from '../capabilities/scores';
import { meanSpot, underlyings } from '../capabilities/underlyings';
import * as field from '../fields';
import type { Block } from '../problem/block';
import type { Monitor } from '../problem/contract';
import { countDates, type Grid, type Monitoring } from '../problem/grid';
import type { Model } from '../problem/model';
import { defineBuiltIn, type ContractFields } from './definition';
import { onMargin, toMargin, type Option } from './payoff';
import { averageScores } from './scores';

const fields = { right: field.right, strike: field.strike, monitoring: field.monitoring, maturity: field.maturity };

export const asian = defineBuiltIn({
  schema: z.strictObject({ type: z.literal('asian'), ...fields }),
  assets: 1,
  contract: asianContract,
});

export const asianDigital = defineBuiltIn({
  schema: z.strictObject({ type: z.literal('asian-digital'), ...fields, payout: field.payout }),
  assets: 1,
  contract: asianContract,
});

interface Asian extends Option {
  monitoring: Monitoring;
  maturity: number;
}

function asianContract(option: Asian, model: Model): ContractFields {
  return {
    maturity: option.maturity,
    monitoring: option.monitoring,
    unbounded: option.right === 'call' && option.payout === undefined,
    severalRegions: false,
    offers: [underlyings.offer([meanSpot(model.assets[0].spot, [option.strike])])],
    monitor: (grid) => averageMonitor(option, model.assets[0].spot, grid),
  };
}

/** Its state is the sum of spot ÷ initial spot over the dates so far. */
function averageMonitor(option: Asian, spot: number, grid: Grid): Monitor {
  // The trapezoid rule gives half a weight to each end, and a discrete mean leaves the initial spot out. A grid with
  // fewer dates than the contract lies between the two, as if it interpolated those that it misses.
  const firstWeight = (1 - grid.dates / countDates(option.monitoring)) / 2;
  const lastWeight = 1 - firstWeight;

  function writeMargins({ count, contractState }: Block, out: Column): void {
    simd.affine(count, out, contractState[0], spot / grid.dates, 0);
    toMargin(count, out, option);
  }

  return {
    drivers: 0,
    initialState: [firstWeight],
    offers: [scores.offer(averageScores(option, spot, grid, firstWeight))],
    observe({ count, contractState, logReturns }, step) {
      if (step.endsOnDate) simd.addExponentials(count, contractState[0], logReturns[0], step.isLast ? lastWeight : 1);
    },
    ...onMargin(writeMargins, option.payout),
  };
}
