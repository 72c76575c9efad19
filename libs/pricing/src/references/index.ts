import type { ContractSpec } from '../contracts/registry';
import type { ModelSpec } from '../models/registry';
import { pluginsUsedBy } from '../plugins/kinds';
import { catalogueOf } from '../point/catalogue';
import type { PricingOptions } from '../point/point';
import { inYears } from '../point/years';
import { discountFactor, marketOf, type Market } from '../problem/market';
import { asianPayoff } from './asian';
import { blackScholesValue } from './black-scholes';
import { isAccurate, valuation, type Valuation } from './bounded';
import { flatContract, flatModel } from './flat';
import { fourierPayoff, type Transform } from './fourier';
import { averageVariance, hasKnownVariance, hestonTransform } from './heston';
import { impliedValue } from './implied-surface';
import { kouTransform } from './kou';
import { multiAssetValue } from './multi-asset';
import { batesValue, mertonValue } from './normal-jumps';
import { terminalPayoff } from './payoff';
import type { AnyContract, AnyModel, Model, TimedContract, TimedModel } from './specs';

/** Each date looks through them all, so more would take too long. */
const MOST_DIVIDENDS = 1000;

export interface ReferencePrice {
  price: number;
  method: string;
}

/**
 * The true price, to 1e-6 relative however small it is, found without simulation. It is `null` where no method
 * applies, where rounding would cost that accuracy, or where it would take over about half a second.
 * A plug-in has none, even if a built-in model or contract has its name.
 */
export function referencePrice(
  model: ModelSpec,
  contract: ContractSpec,
  { plugins }: PricingOptions = {},
): ReferencePrice | null {
  if (pluginsUsedBy({ model, contract }, plugins).length > 0) return null;
  const timed = specsInYears(model, contract);
  if (!timed) return null;
  const market = marketOf(timed.model, timed.contract.maturity);
  const found = valueInMarket(timed.model, timed.contract, market);
  if (!found || !isAccurate(found.meanPayoff)) return null;
  const price = found.meanPayoff.value * discountFactor(market.rate, market.horizon) * (contract.notional ?? 1) + 0;
  return Number.isFinite(price) ? { price, method: found.method } : null;
}

/** Undefined unless both are built in. */
function specsInYears(
  model: ModelSpec,
  contract: ContractSpec,
): { model: TimedModel; contract: TimedContract } | undefined {
  const catalogue = catalogueOf({});
  const [timedModel, timedContract] = (['model', 'contract'] as const).map((name) => {
    const spec = { model, contract }[name];
    const definition = catalogue[name].get(spec.type);
    return definition && inYears(name, { definition, spec }, model.asOf, [])?.spec;
  });
  return timedModel && timedContract && { model: timedModel as TimedModel, contract: timedContract as TimedContract };
}

function valueInMarket(timed: TimedModel, contract: TimedContract, market: Market): Valuation | null {
  const { quotes, horizon } = market;
  if (timed.type === 'local-volatility' && horizon > 0) return impliedValue(timed, contract);
  // Once an amount has been taken from it, the spot has no law in closed form.
  if (quotes.some(({ cashDividends }) => cashDividends.some(({ amount }) => amount > 0))) return null;
  if (quotes.some(({ cashDividends }) => cashDividends.length > MOST_DIVIDENDS)) return null;
  const isExpiring = horizon === 0 && quotes.length === 1;
  const still = { type: 'black-scholes', spot: quotes[0].spot, rate: 0, dividend: 0, volatility: 0 } as const;
  const model = isExpiring ? still : timed;

  if (contract.type === 'asian' || contract.type === 'asian-digital') {
    // A model with a price for the forward is one in which the discounted spot is a true martingale.
    const forward = { type: 'european', right: 'call', strike: 0, maturity: horizon } as const;
    if (!value(flatModel(model, market), forward)) return null;
    return valuation(
      'closed form',
      asianPayoff(contract, quotes[0], model.type === 'black-scholes' ? model.volatility : undefined),
    );
  }
  const flat = flatContract(contract, model, market);
  return flat ? value(flatModel(model, market), flat) : null;
}

function value(model: AnyModel, contract: AnyContract): Valuation | null {
  switch (model.type) {
    case 'black-scholes':
      return blackScholesValue(model, contract);
    case 'heston':
      return hestonValue(model, contract);
    case 'kou':
      return model.lambda === 0
        ? blackScholesValue(model, contract)
        : fourierValue(kouTransform(model, contract.maturity), model.spot, contract);
    case 'merton':
      return mertonValue(model, contract);
    case 'bates':
      return batesValue(model, contract);
    case 'multi-black-scholes':
      return multiAssetValue(model, contract);
    default:
      return null;
  }
}

function hestonValue(model: Model<'heston'>, contract: AnyContract): Valuation | null {
  if (!hasKnownVariance(model)) return fourierValue(hestonTransform(model, contract.maturity), model.spot, contract);
  // A variance that changes acts like its average only on what is paid from the final spot.
  const isConstant = model.kappa === 0 || model.v0 === model.theta;
  if (!isConstant && !terminalPayoff(contract, model.spot)) return null;
  return blackScholesValue({ ...model, volatility: Math.sqrt(averageVariance(model, contract.maturity)) }, contract);
}

function fourierValue(law: Transform, spot: number, contract: AnyContract): Valuation | null {
  const payoff = terminalPayoff(contract, spot);
  return payoff && valuation('Fourier inversion', fourierPayoff(payoff, law));
}
