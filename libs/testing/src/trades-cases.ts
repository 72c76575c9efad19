import type { AnyContract, AnyModel } from '@tailrun/pricing';
import quantlib from './quantlib-cases.json' with { type: 'json' };
import trades from './trades-cases.json' with { type: 'json' };

/** A trade with dates, curves, rebates, fixings or dividends, whose true price is known. */
export interface TradeCase {
  id: string;
  model: AnyModel;
  contract: AnyContract;
  price: number;
  /** Absolute. */
  uncertainty: number;
  method: string;
}

/** Those whose id begins with `quantlib` come from bench/peers/quantlib-cases.py. */
export const tradeCases = [...trades, ...quantlib] as unknown as readonly TradeCase[];
