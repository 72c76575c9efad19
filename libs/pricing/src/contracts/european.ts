import { z } from 'zod';
import { concavePieces, piecesOfSum } from '../capabilities/concave-pieces';
import { digitalPayoff, finalTerms } from '../capabilities/conditioning';
import { scores } from '../capabilities/scores';
import { boundedByFinalSpot } from '../capabilities/tilting';
import { finalSpot, underlyings } from '../capabilities/underlyings';
import * as field from '../fields';
import { STATELESS } from '../problem/contract';
import type { Model } from '../problem/model';
import { defineBuiltIn, type ContractFields } from './definition';
import { logLevel, marginLegs, onFinalSpot, optionOnSpot, signOf, type Option } from './payoff';
import { spotScores } from './scores';

const fields = { right: field.right, strike: field.strike, maturity: field.maturity };

export const european = defineBuiltIn({
  schema: z.strictObject({ type: z.literal('european'), ...fields }),
  assets: 1,
  contract: europeanContract,
});

export const digital = defineBuiltIn({
  schema: z.strictObject({ type: z.literal('digital'), ...fields, payout: field.payout }),
  assets: 1,
  contract: europeanContract,
});

function europeanContract(option: Option & { maturity: number }, model: Model): ContractFields {
  const [{ spot }] = model.assets;
  const { right, strike, payout } = option;
  const payoff = optionOnSpot(option, spot);
  return {
    maturity: option.maturity,
    monitoring: 1,
    unbounded: right === 'call' && payout === undefined,
    severalRegions: false,
    offers: [
      boundedByFinalSpot.offer(right === 'call' && payout === undefined ? true : undefined),
      digitalPayoff.offer(
        payout === undefined ? undefined : { level: logLevel(strike, spot), side: signOf(right), payout },
      ),
      concavePieces.offer(piecesOfSum(marginLegs(option, [{ amount: spot, asset: 0 }]), payout)),
      underlyings.offer([finalSpot(spot, [strike])]),
    ],
    monitor: () => ({
      ...STATELESS,
      ...onFinalSpot(payoff),
      offers: [finalTerms.offer(payoff.terms), scores.offer(spotScores(option, spot))],
    }),
  };
}
