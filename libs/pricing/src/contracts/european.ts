import { simd } from '@tailrun/kernels';
import { z } from 'zod';
import * as field from '../fields';
import { piecesOfSum } from '../problem/concave-piece';
import type { Market } from '../problem/market';
import type { Terms } from '../problem/terms';
import { defineBuiltIn } from './definition';
import { addFinalShortfall, marginLegs, optionOnSpot, type Option } from './payoff';

const fields = { right: field.right, strike: field.strike, maturity: field.maturity };

export const european = defineBuiltIn({
  schema: z.strictObject({ type: z.literal('european'), ...fields }),
  assets: 1,
  terms: europeanTerms,
});

export const digital = defineBuiltIn({
  schema: z.strictObject({ type: z.literal('digital'), ...fields, payout: field.payout }),
  assets: 1,
  terms: europeanTerms,
});

function europeanTerms(option: Option & { maturity: number }, market: Market): Terms {
  const payoff = optionOnSpot(option, market.assets[0].spot);
  return {
    maturity: option.maturity,
    monitoring: 1,
    unbounded: option.right === 'call' && option.payout === undefined,
    concavePieces: piecesOfSum(marginLegs(option, [{ amount: market.assets[0].spot, asset: 0 }]), option.payout),
    monitor: () => ({
      initialState: [],
      settle: payoff.settle,
      shortfall(block, out) {
        simd.fill(block.count, out, 0);
        addFinalShortfall(block, out, payoff);
      },
    }),
  };
}
