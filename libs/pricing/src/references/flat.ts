// Most methods know only constant rates and evenly spaced dates. These are the points that come to the same as such a one.
import { log1p } from '@tailrun/kernels';
import { knotsOf, rateCurve, varianceCurve, volatilityCurve, type VolatilityField } from '../problem/curves';
import { timesOfDates } from '../problem/grid';
import type { Market, Quote } from '../problem/market';
import { datesToCome, startsToday, watchesMaturity } from '../problem/schedule';
import { sumOver } from '../vectors';
import type { AnyContract, AnyModel, TimedContract, TimedModel } from './specs';

/** Two rates or variances that are closer than this differ by rounding alone. */
const SAME = 1e-12;

/** log(the forward at `to` ÷ that at `from`). Dividends must be shares of the spot. */
export function logGrowthOver({ carry, cashDividends }: Quote, from: number, to: number): number {
  return carry(from, to) * (to - from) + logKept(cashDividends, from, to);
}

function logKept(dividends: Quote['cashDividends'], from: number, to: number): number {
  return sumOver(dividends, ({ time, share }) =>
    from * (1 + SAME) < time && time <= to * (1 + SAME) ? log1p(-share) : 0,
  );
}

/** The model whose constants give the final spots the same forwards and variances. */
export function flatModel(model: TimedModel, { rate, quotes, horizon }: Market): AnyModel {
  const yields = 'spots' in model ? (model.dividends ?? []) : [model.dividend];
  const dividends = quotes.map(({ cashDividends }, asset) => {
    const fromCash = cashDividends.length > 0 ? -logKept(cashDividends, 0, horizon) / horizon : 0;
    return rateCurve(yields[asset] ?? 0)(0, horizon) + fromCash;
  });
  const mean = (volatility: VolatilityField): number => volatilityCurve(volatility)(0, horizon);
  const flat = { ...model, rate: rate(0, horizon) };
  if ('spots' in model) return { ...flat, dividends, volatilities: model.volatilities.map(mean) } as AnyModel;
  return {
    ...flat,
    dividend: dividends[0],
    ...('volatility' in model && { volatility: mean(model.volatility) }),
  } as AnyModel;
}

/** The contract with a count for its dates, if the flat model prices it as the real one does. */
export function flatContract(contract: TimedContract, model: TimedModel, market: Market): AnyContract | undefined {
  if (market.horizon === 0)
    return { ...contract, ...('monitoring' in contract && datesToCome(contract)) } as AnyContract;
  // Volatilities that change apart change the correlation of the final spots too.
  if ('spots' in model && contract.type === 'spread' && model.volatilities.flatMap(knotsOf).length > 0)
    return undefined;
  if (!('monitoring' in contract)) return contract;

  const hasLevelsForToday =
    startsToday(contract) && 'knock' in contract && [contract.lower, contract.upper].some(Array.isArray);
  if ('spots' in model || hasLevelsForToday || !watchesMaturity(contract)) return undefined;
  const { monitoring } = datesToCome(contract);
  if (!looksSteady(contract, model, market)) return undefined;
  return { ...contract, monitoring: typeof monitoring === 'object' ? monitoring.length : monitoring };
}

type Watching = Extract<TimedContract, { monitoring: unknown }>;

/**
 * Whether the log return has one drift and one variance from date to date. Under continuous monitoring it is enough
 * that they keep their ratio, since a change of clock then makes both constant, unless the time of a touch matters.
 */
function looksSteady(contract: Watching, model: TimedModel, { rate, quotes: [quote], horizon }: Market): boolean {
  const volatility = 'volatility' in model ? model.volatility : 1;
  const variance = varianceCurve(volatility);
  const isContinuous = contract.monitoring === 'continuous';
  if (isContinuous && quote.cashDividends.length > 0) return false;
  const knots = [...quote.knots, ...knotsOf(volatility)].filter((time) => time > 0 && time < horizon);
  if (knots.length === 0 && quote.cashDividends.length === 0 && typeof contract.monitoring !== 'object') return true;

  const ends = isContinuous
    ? [...new Set([...knots, horizon])].sort((a, b) => a - b)
    : timesOfDates(datesToCome(contract));
  const totalVariance = variance(0, horizon) * horizon;
  const isTimed = paysAtTouch(contract);
  return ends.every((to, i) => {
    const from = ends[i - 1] ?? 0;
    const ownVariance = variance(from, to) * (to - from);
    const byTime = (to - from) / horizon;
    const share = !isContinuous
      ? 1 / ends.length
      : isTimed || totalVariance === 0
        ? byTime
        : ownVariance / totalVariance;
    const hasItsShare = (part: number, whole: number): boolean =>
      Math.abs(part - share * whole) <= SAME * Math.abs(whole);
    return (
      hasItsShare(ownVariance, totalVariance) &&
      hasItsShare(logGrowthOver(quote, from, to), logGrowthOver(quote, 0, horizon)) &&
      (!isTimed || hasItsShare(rate(from, to) * (to - from), rate(0, horizon) * horizon))
    );
  });
}

function paysAtTouch(contract: Watching): boolean {
  if (contract.type === 'touch') return contract.paidAt === 'touch';
  return contract.type === 'barrier' && contract.knock === 'out' && Boolean(contract.rebate);
}
