import type { AnyContract, AnyModel } from '@tailrun/pricing';
import localVolatility from './local-volatility-cases.json' with { type: 'json' };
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

/** Those whose id begins with `quantlib` come from the scripts of that name in bench/peers. */
export const tradeCases = [...trades, ...quantlib, ...localVolatility] as unknown as readonly TradeCase[];
