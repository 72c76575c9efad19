// Vanillas and digitals under Merton's and Bates's models. Given their number the jumps add a Gaussian to the log return,
// so a price is a Poisson mixture of easier ones (Merton 1976). One inversion of the whole transform would be quicker,
// but with many jumps of nearly one size that transform dies away and then returns, and the contour would end too soon.
import { exp, expm1, log } from '@tailrun/kernels';
import { blackScholesValue } from './black-scholes';
import { scaled, sum, valuation, ZERO, type Bounded, type Valuation } from './bounded';
import { fourierPayoff, type Transform } from './fourier';
import { logGrowth, type Gaussian } from './gaussian';
import { averageVariance, hasKnownVariance, hestonTransform } from './heston';
import { terminalPayoff, type Payoff } from './payoff';
import type { AnyContract, Model } from './specs';

type Merton = Omit<Model<'merton'>, 'type'>;

/** Beyond so many terms a price would take too long. */
const MOST_TERMS = { closedForm: 20_000, fourier: 150 };
/** The share of the price that the terms left out may have. */
const NEGLIGIBLE = 1e-10;

export function mertonValue(model: Merton, contract: AnyContract): Valuation | null {
  if (model.lambda === 0) return blackScholesValue(model, contract);
  const { maturity } = contract;
  const payoff = terminalPayoff(contract, model.spot);
  const givenJumps = (jumps: Gaussian): Bounded | undefined => {
    const dividend = model.dividend - logGrowth(jumps) / maturity;
    const variance = model.volatility * model.volatility + (jumps.deviation * jumps.deviation) / maturity;
    return blackScholesValue({ ...model, dividend, volatility: Math.sqrt(variance) }, contract)?.meanPayoff;
  };
  return payoff && valuation('closed form', mixture(model, maturity, payoff, givenJumps, MOST_TERMS.closedForm));
}

export function batesValue(model: Model<'bates'>, contract: AnyContract): Valuation | null {
  const { maturity } = contract;
  const payoff = terminalPayoff(contract, model.spot);
  if (!payoff) return null;
  const heston = { ...model, type: 'heston' } as const;
  if (hasKnownVariance(heston))
    return mertonValue({ ...model, volatility: Math.sqrt(averageVariance(heston, maturity)) }, contract);
  const diffusion = hestonTransform(heston, maturity);
  const givenJumps = (jumps: Gaussian): Bounded | null => fourierPayoff(payoff, plusGaussian(diffusion, jumps));
  return valuation('Fourier inversion', mixture(model, maturity, payoff, givenJumps, MOST_TERMS.fourier));
}

function plusGaussian(law: Transform, added: Gaussian): Transform {
  const halfVariance = (added.deviation * added.deviation) / 2;
  return {
    ...law,
    logGrowth: law.logGrowth + logGrowth(added),
    cumulant: (z) => law.cumulant(z).plus(z.times(z.scaled(halfVariance, added.mean))),
  };
}

/** Σ P(n jumps) × the mean payoff given their total, which has the compensator taken off. */
function mixture(
  { rate, dividend, lambda, jumpMean, jumpVolatility }: Omit<Merton, 'volatility'>,
  maturity: number,
  payoff: Payoff,
  givenJumps: (total: Gaussian) => Bounded | null | undefined,
  mostTerms: number,
): Bounded | null {
  const expected = lambda * maturity;
  const meanGain = expm1(logGrowth({ mean: jumpMean, deviation: jumpVolatility }));
  // From here on each term's bound is at most half of the one before.
  const halving = 2 * expected * Math.max(1, 1 + meanGain);
  if (halving > mostTerms) return null;

  let total = ZERO;
  for (let n = 0, logChance = -expected; n < mostTerms; logChance += log(expected / ++n)) {
    const jumps = { mean: n * jumpMean - expected * meanGain, deviation: Math.sqrt(n) * jumpVolatility };
    const logForward = (rate - dividend) * maturity + logGrowth(jumps);
    const bound = Math.abs(payoff.cash) * exp(logChance) + Math.abs(payoff.asset) * exp(logChance + logForward);
    if (n >= halving && bound <= NEGLIGIBLE * total.value) return sum(total, { value: 0, error: 2 * bound });
    if (bound === 0) continue;
    const term = givenJumps(jumps);
    if (!term) return null;
    total = sum(total, scaled(term, exp(logChance)));
  }
  return null;
}
