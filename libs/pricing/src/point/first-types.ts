// The input types of 1.0.0. Programs may read them as well as write them, so they never change: `AnyModel`,
// `AnyContract` and `AnyPoint` have all that came later.
import type { EstimatorInput } from '../estimators/registry';
import type { AnyPoint } from './point';

/** The four first models, with a number for each rate. `AnyModel` has them all, with curves. */
export type FirstModel =
  | ({ spot: number; rate: number; dividend?: number | undefined } & (
      | { type: 'black-scholes'; volatility: number }
      | { type: 'heston'; v0: number; kappa: number; theta: number; xi: number; rho: number }
      | { type: 'kou'; volatility: number; lambda: number; pUp: number; etaUp: number; etaDown: number }
    ))
  | {
      type: 'multi-black-scholes';
      spots: number[];
      rate: number;
      volatilities: number[];
      correlation: number | number[][];
      dividends?: number[] | undefined;
    };

/** The first contracts, with times in years. `AnyContract` has them all, with dates and every later field. */
export type FirstContract = { maturity: number } & (
  | ({ right: 'call' | 'put' } & (
      | { type: 'european'; strike: number }
      | { type: 'digital'; strike: number; payout?: number | undefined }
      | { type: 'basket'; weights: number[]; strike: number }
      | ({ monitoring: number | 'continuous' } & (
          | { type: 'asian'; strike: number }
          | { type: 'asian-digital'; strike: number; payout?: number | undefined }
          | { type: 'lookback'; strike?: number | undefined }
          | { type: 'lookback-digital'; strike: number; payout?: number | undefined }
          | {
              type: 'barrier';
              strike: number;
              knock: 'in' | 'out';
              lower?: number | number[] | undefined;
              upper?: number | number[] | undefined;
            }
        ))
    ))
  | { type: 'spread'; strike: number }
  | { type: 'outperformance-digital'; strike: number }
  | { type: 'multistrike'; strikes: number[] }
  | { type: 'pyramid'; strikes: number[]; strike: number }
  | { type: 'madonna'; strikes: number[]; strike: number }
);

/** A point of a `Model` and a `Contract`. Each is an `AnyPoint` too. */
export interface PointInput<Own = never> extends Pick<AnyPoint, 'simulation' | 'greeks' | 'risk'> {
  model: FirstModel;
  contract: FirstContract | Own;
  estimator?: EstimatorInput;
}
