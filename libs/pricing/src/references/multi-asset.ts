// The contracts on several assets that reduce to one integral.
import { exp, expm1, log, log1p, normalCdf } from '@tailrun/kernels';
import { valuation, type Bounded, type Valuation } from './bounded';
import { expectedPayoff, logReturnLaw, normalDensity, type Gaussian } from './gaussian';
import { logReturn, vanillaPayoff } from './payoff';
import { integrate } from './quadrature';
import type { AnyContract, Model } from './specs';

type MultiAsset = Model<'multi-black-scholes'>;

interface Asset extends Gaussian {
  spot: number;
}

/** The normal density underflows beyond this many standard deviations. */
const REACH = 39;
/** An integrand with a sharper bend than this, against panels of width 1, could hide it between the nodes. */
const SHARPEST_BEND = 0.01;

export function multiAssetValue(model: MultiAsset, contract: AnyContract): Valuation | null {
  if (contract.type === 'spread') {
    const [first, second] = assetsOf(model, contract.maturity);
    return valuation('quadrature', spread(first, second, correlationOf(model, 0, 1), contract.strike));
  }
  if (contract.type === 'multistrike' && areIndependent(model)) {
    return valuation('quadrature', independentMultistrike(assetsOf(model, contract.maturity), contract.strikes));
  }
  return null;
}

function assetsOf({ spots, rate, volatilities, dividends }: MultiAsset, maturity: number): Asset[] {
  return spots.map((spot, i) => ({
    spot,
    ...logReturnLaw((rate - (dividends?.[i] ?? 0)) * maturity, volatilities[i] * Math.sqrt(maturity)),
  }));
}

function correlationOf({ correlation }: MultiAsset, i: number, j: number): number {
  return typeof correlation === 'number' ? correlation : correlation[i][j];
}

function areIndependent(model: MultiAsset): boolean {
  return model.spots.every((_, i) => model.spots.every((_, j) => i === j || correlationOf(model, i, j) === 0));
}

/** Given the normal that drives the second asset, a spread is a call on the first. */
function spread(first: Asset, second: Asset, correlation: number, strike: number): Bounded | null {
  const deviation = first.deviation * Math.sqrt(1 - correlation * correlation);
  if (!(deviation > SHARPEST_BEND * (first.deviation + second.deviation))) return null;

  function conditionalCall(z: number): Bounded {
    const hurdle = strike + second.spot * exp(second.mean + second.deviation * z);
    const law = { mean: first.mean + correlation * first.deviation * z, deviation };
    return expectedPayoff(vanillaPayoff('call', hurdle, first.spot), law);
  }

  return integrate((z) => normalDensity(z) * conditionalCall(z).value, -REACH, REACH, 2 * REACH);
}

/** The mean payoff is the integral over y of the chance that it exceeds y, taken here over log y. */
function independentMultistrike(assets: Asset[], strikes: number[]): Bounded | null {
  if (assets.some(({ deviation }) => deviation < SHARPEST_BEND)) return null;

  function chanceToExceed(y: number): number {
    let logChanceOfNone = 0;
    assets.forEach(({ spot, mean, deviation }, i) => {
      logChanceOfNone += log1p(-normalCdf((mean - logReturn(strikes[i] + y, spot)) / deviation));
    });
    return -expm1(logChanceOfNone);
  }

  const logLevels = (z: number): number[] =>
    assets.map(({ spot, mean, deviation }) => log(spot) + mean + z * deviation);
  // Payoffs below e⁻³⁰ of the smallest asset add nothing that shows.
  const from = Math.min(...logLevels(0)) - 30;
  const to = Math.max(...logLevels(REACH));
  return integrate((t) => exp(t) * chanceToExceed(exp(t)), from, to, Math.ceil(to - from));
}
