// Which method prices which contract under Black–Scholes.
import { valuation, ZERO, type Valuation } from './bounded';
import { continuousKnockIn, continuousKnockOut } from './continuous-barrier';
import { continuousFixedLookback, continuousFloatingLookback } from './continuous-lookback';
import { discreteKnockIn, discreteKnockOut } from './discrete-barrier';
import { discreteFixedLookback, discreteFloatingLookback } from './discrete-lookback';
import { expectedPayoff, logReturnLaw, type Gaussian } from './gaussian';
import { knockOf, type Knock } from './knock';
import { terminalPayoff } from './payoff';
import type { AnyContract, Contract, Model } from './specs';
import { zeroVolatilityPayoff } from './zero-volatility';

/** Below this, the rounding of a strike's or barrier's logarithm alone could move the price by 1e-6. */
const SMALLEST_DEVIATION = 1e-7;

export function blackScholesValue(
  { spot, rate, dividend, volatility }: Omit<Model<'black-scholes'>, 'type'>,
  contract: AnyContract,
): Valuation | null {
  const law = logReturnLaw((rate - dividend) * contract.maturity, volatility * Math.sqrt(contract.maturity));
  if (law.deviation === 0) return valuation('closed form', zeroVolatilityPayoff(contract, spot, law.mean));
  if (law.deviation < SMALLEST_DEVIATION) return null;

  const payoff = terminalPayoff(contract, spot);
  if (payoff) return valuation('closed form', expectedPayoff(payoff, law));
  const knock = knockOf(contract, spot);
  if (knock) return knockValue(knock, law);
  return contract.type === 'lookback' ? lookbackValue(contract, spot, law) : null;
}

function knockValue(knock: Knock, law: Gaussian): Valuation | null {
  const { payoff, monitoring, corridorAt } = knock;
  const isIn = knock.direction === 'in';
  if (knock.startsTouched) return valuation('closed form', isIn ? expectedPayoff(payoff, law) : ZERO);
  if (monitoring === 'continuous') {
    return valuation('closed form', (isIn ? continuousKnockIn : continuousKnockOut)(payoff, corridorAt(1), law));
  }
  const schedule = { dates: monitoring, corridorAt };
  return valuation('quadrature', (isIn ? discreteKnockIn : discreteKnockOut)(payoff, schedule, law));
}

function lookbackValue(contract: Contract<'lookback'>, spot: number, law: Gaussian): Valuation | null {
  const { right, strike, monitoring } = contract;
  if (monitoring === 'continuous') {
    return strike === undefined
      ? valuation('closed form', continuousFloatingLookback(right, spot, law))
      : valuation('closed form', continuousFixedLookback(right, strike, spot, law));
  }
  return strike === undefined
    ? valuation('quadrature', discreteFloatingLookback(right, spot, law, monitoring))
    : valuation('quadrature', discreteFixedLookback(right, strike, spot, law, monitoring));
}
