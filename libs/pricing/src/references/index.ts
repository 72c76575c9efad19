import { exp } from '@tailrun/kernels';
import type { ContractSpec } from '../contracts/registry';
import type { ModelSpec } from '../models/registry';
import { pluginsUsedBy } from '../plugins/kinds';
import type { PricingOptions } from '../point/point';
import { blackScholesValue } from './black-scholes';
import { isAccurate, valuation, type Valuation } from './bounded';
import { fourierPayoff, type Transform } from './fourier';
import { averageVariance, hasKnownVariance, hestonTransform } from './heston';
import { kouTransform } from './kou';
import { multiAssetValue } from './multi-asset';
import { terminalPayoff } from './payoff';
import type { AnyContract, AnyModel, Model } from './specs';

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
  // No method knows of curves, cash dividends, tenors or dates.
  if (/"(times|cashDividends)"/.test(JSON.stringify(model)) || typeof contract.maturity !== 'number') return null;
  return flatPrice(model as AnyModel, contract as AnyContract);
}

function flatPrice(model: AnyModel, contract: AnyContract): ReferencePrice | null {
  const found = value(model, contract);
  if (!found || !isAccurate(found.meanPayoff)) return null;
  const price = found.meanPayoff.value * exp(-model.rate * contract.maturity);
  return Number.isFinite(price) ? { price, method: found.method } : null;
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
