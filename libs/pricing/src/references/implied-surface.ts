// A local volatility reproduces the implied volatilities that it came from, between and beyond the quotes too.
import { log } from '@tailrun/kernels';
import { signOf } from '../contracts/payoff';
import { arbitragesOf } from '../models/local-volatility/arbitrage';
import { moneynessOf } from '../models/local-volatility/forward';
import { impliedBy, type LocalVolatility } from '../models/local-volatility/local-volatility';
import { rounded, sum, valuation, type Valuation } from './bounded';
import { expectedPayoff, logReturnLaw, normalDensity } from './gaussian';
import { terminalPayoff } from './payoff';
import type { TimedContract } from './specs';

export function impliedValue(model: LocalVolatility, contract: TimedContract): Valuation | null {
  if (!model.impliedVolatilities || (contract.type !== 'european' && contract.type !== 'digital')) return null;
  const { maturity, right, strike } = contract;
  const { surface, forwards } = impliedBy(model, model.impliedVolatilities, maturity);
  if (arbitragesOf(surface).length > 0) return null;

  // The contract is one on the spot less its reserve for cash dividends.
  const { forward, reserve } = forwards.at(maturity);
  const payoff = terminalPayoff({ ...contract, strike: strike - reserve }, forward - reserve);
  const k = moneynessOf(strike, { forward, reserve });
  const { value: variance, slope } = surface.totalVariance(maturity, k);
  const deviation = Math.sqrt(variance);
  const atItsVolatility = payoff && expectedPayoff(payoff, logReturnLaw(0, deviation));
  if (!atItsVolatility || contract.type === 'european') return valuation('closed form', atItsVolatility);

  // A digital is a vanilla's slope in the strike, and the volatility has a slope too.
  const depth = k / deviation + deviation / 2;
  const skew = (normalDensity(depth, log(contract.payout)) * slope) / (2 * deviation);
  return valuation('closed form', sum(atItsVolatility, rounded(-signOf(right) * skew, 2 + depth * depth)));
}
