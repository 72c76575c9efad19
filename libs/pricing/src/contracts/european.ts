import { simd } from '@tailrun/kernels';
import { z } from 'zod';
import * as field from '../fields';
import { piecesOfSum } from '../problem/concave-piece';
import type { Market } from '../problem/market';
import type { Terms } from '../problem/terms';
import { defineBuiltIn } from './definition';
import { addFinalShortfall, logLevel, marginLegs, optionOnSpot, signOf, type Option } from './payoff';
import { spotScores } from './scores';
import { finalSpot } from './underlyings';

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
  const [{ spot }] = market.assets;
  const { right, strike, payout } = option;
  const payoff = optionOnSpot(option, spot);
  return {
    maturity: option.maturity,
    monitoring: 1,
    unbounded: right === 'call' && payout === undefined,
    digital: payout === undefined ? undefined : { level: logLevel(strike, spot), side: signOf(right), payout },
    concavePieces: piecesOfSum(marginLegs(option, [{ amount: spot, asset: 0 }]), payout),
    underlyings: [finalSpot(spot, [strike])],
    monitor: (grid) => ({
      initialState: [],
      scores: spotScores(option, spot, grid),
      settle: payoff.settle,
      shortfall(block, out) {
        simd.fill(block.count, out, 0);
        addFinalShortfall(block, out, payoff);
      },
    }),
  };
}
