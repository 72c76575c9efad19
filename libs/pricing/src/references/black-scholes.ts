// Which method prices which contract under Black–Scholes.
import { exp } from '@tailrun/kernels';
import { rebateOf } from '../contracts/barrier';
import { extremumSoFar } from '../contracts/lookback';
import { rounded, scaled, sum, valuation, ZERO, type Valuation } from './bounded';
import { continuousKnockIn, continuousKnockOut } from './continuous-barrier';
import { continuousFixedLookback, continuousFloatingLookback } from './continuous-lookback';
import { discreteKnockIn, discreteKnockOut } from './discrete-barrier';
import { discreteFixedLookback, discreteFloatingLookback } from './discrete-lookback';
import { expectedPayoff, logReturnLaw, SMALLEST_DEVIATION, type Gaussian } from './gaussian';
import { knockOf, type Knock } from './knock';
import { paidAtContinuousTouch } from './paid-at-touch';
import { terminalPayoff } from './payoff';
import type { AnyContract, Contract, Model } from './specs';
import { zeroVolatilityPayoff } from './zero-volatility';

export function blackScholesValue(
  model: Omit<Model<'black-scholes'>, 'type'>,
  contract: AnyContract,
): Valuation | null {
  if (contract.type === 'barrier' && contract.rebate) {
    const [option, rebate] = [{ ...contract, rebate: 0 }, rebateOf(contract) as Contract<'touch'>].map((leg) =>
      blackScholesValue(model, leg),
    );
    return option && rebate && { ...rebate, meanPayoff: sum(option.meanPayoff, rebate.meanPayoff) };
  }
  const { spot, rate, dividend, volatility } = model;
  const interest = rate * contract.maturity;
  const law = logReturnLaw((rate - dividend) * contract.maturity, volatility * Math.sqrt(contract.maturity));
  if (law.deviation === 0) return valuation('closed form', zeroVolatilityPayoff(contract, spot, law.mean, interest));
  if (law.deviation < SMALLEST_DEVIATION) return null;

  const payoff = terminalPayoff(contract, spot);
  if (payoff) return valuation('closed form', expectedPayoff(payoff, law));
  const knock = knockOf(contract, spot);
  if (knock) return knock.paidAtTouch ? paidAtTouchValue(knock, law, interest) : knockValue(knock, law);
  return contract.type === 'lookback' ? lookbackValue(contract, spot, law) : null;
}

function knockValue(knock: Knock, law: Gaussian): Valuation | null {
  const { payoff, monitoring, corridorAt } = knock;
  const isIn = knock.direction === 'in';
  if (knock.startsTouched) return valuation('closed form', isIn ? expectedPayoff(payoff, law) : ZERO);
  if (monitoring === 'continuous') {
    return valuation('closed form', (isIn ? continuousKnockIn : continuousKnockOut)(payoff, corridorAt(1), law));
  }
  const corridors = { dates: monitoring, corridorAt };
  return valuation('quadrature', (isIn ? discreteKnockIn : discreteKnockOut)(payoff, corridors, law));
}

function paidAtTouchValue(knock: Knock, law: Gaussian, interest: number): Valuation | null {
  const { payoff, monitoring, corridorAt } = knock;
  if (knock.startsTouched) return valuation('closed form', rounded(payoff.cash * exp(interest)));
  if (monitoring !== 'continuous') {
    return valuation('quadrature', discreteKnockIn(payoff, { dates: monitoring, corridorAt }, law, interest));
  }
  const grown = paidAtContinuousTouch(corridorAt(1), law, interest);
  return valuation('closed form', grown && scaled(grown, payoff.cash));
}

function lookbackValue(contract: Contract<'lookback'>, spot: number, law: Gaussian): Valuation | null {
  const { right, strike, monitoring } = contract;
  const seen = { spot, extremum: extremumSoFar(contract, spot) };
  if (monitoring === 'continuous') {
    return strike === undefined
      ? valuation('closed form', continuousFloatingLookback(right, seen, law))
      : valuation('closed form', continuousFixedLookback(right, strike, seen, law));
  }
  return strike === undefined
    ? valuation('quadrature', discreteFloatingLookback(right, seen, law, monitoring))
    : valuation('quadrature', discreteFixedLookback(right, strike, seen, law, monitoring));
}
