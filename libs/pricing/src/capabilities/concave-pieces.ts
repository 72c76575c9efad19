import { Capability } from '../problem/capability';

/** A positive amount: fixed, or in proportion to an asset's final spot ÷ its initial spot. */
export interface Leg {
  amount: number;
  asset?: number;
}

/**
 * The right to receive one leg for the sum of the others, which pays the difference or else a fixed payout.
 * With only one leg received, the log of that payoff is concave in the final log returns.
 */
export interface ConcavePiece {
  received: Leg;
  paid: Leg[];
  payout?: number;
}

export const concavePieces = new Capability<readonly ConcavePiece[]>(
  'a payoff on the final spots whose log is a maximum of concave pieces',
);

/** The option on a sum of legs of either sign, as no piece or one. Undefined if its log payoff is not concave. */
export function piecesOfSum(signedLegs: readonly Leg[], payout?: number): ConcavePiece[] | undefined {
  const positive = signedLegs.filter(({ amount }) => amount > 0);
  if (positive.length > 1) return undefined;
  const paid = signedLegs.filter(({ amount }) => amount < 0).map((leg) => ({ ...leg, amount: -leg.amount }));
  return positive.map((received) => ({ received, paid, payout }));
}
