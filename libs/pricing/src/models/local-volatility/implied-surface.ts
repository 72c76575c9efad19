// Implied volatilities as a total variance w(t, k) over time and the log moneyness k.
import type { Vector } from '../../vectors';
import { deviationAboveReserve, moneynessOf, type Forward } from './forward';
import { fitSmile, jetSum, type Smile, type SmileQuotes } from './smile';
import { locate, type Jet } from './spline';

export interface ImpliedQuotes {
  times: Vector;
  /** At each time. */
  forwards: readonly Forward[];
  strikes: Vector;
  volatilities: readonly Vector[];
}

const NOTHING: Jet = { value: 0, slope: 0, curvature: 0 };

/** A book prices many trades on one surface, and each run reads its point again. */
const recent = new Map<string, ImpliedSurface>();
const MOST_RECENT = 32;

export function impliedSurface(quotes: ImpliedQuotes): ImpliedSurface {
  const key = JSON.stringify(quotes);
  // A copy, since the caller may go on to change its lists.
  const surface = recent.get(key) ?? new ImpliedSurface(structuredClone(quotes));
  recent.set(key, surface);
  if (recent.size > MOST_RECENT) recent.delete(recent.keys().next().value as string);
  return surface;
}

/**
 * At a fixed moneyness the total variance is linear in time, and starts from 0 today. After the last row it grows at
 * every strike as it last did at the money, since a smile that kept its own slopes would in the end have an arbitrage.
 */
export class ImpliedSurface {
  /** When each row's stretch of time starts, and then when the last one ends. */
  readonly times: Vector;
  /** The quotes, as options on what the spot holds above its reserve for cash dividends. */
  readonly rows: readonly SmileQuotes[];
  /** They stop short at a row that has an arbitrage. */
  readonly smiles: Smile[] = [];

  constructor(readonly quotes: ImpliedQuotes) {
    const { times, forwards, strikes, volatilities } = quotes;
    this.times = [0, ...times];
    this.rows = times.map((time, row) => ({
      time,
      elapsed: time - this.times[row],
      moneyness: strikes.map((strike) => moneynessOf(strike, forwards[row])),
      volatilities: volatilities[row].map(
        (volatility, j) =>
          deviationAboveReserve(volatility * Math.sqrt(time), strikes[j], forwards[row]) / Math.sqrt(time),
      ),
    }));
    for (const [row, rowQuotes] of this.rows.entries()) {
      if (rowQuotes.volatilities.some(Number.isNaN) || this.smiles.at(-1)?.isSound === false) break;
      this.smiles.push(fitSmile(rowQuotes, (k) => this.before(row, k)));
    }
  }

  /** The row whose stretch holds a time. After the last one, their number. */
  rowAt(time: number): number {
    return locate(this.times, time).index;
  }

  totalVariance(time: number, k: number): Jet {
    const row = this.rowAt(time);
    return jetSum(this.before(row, k), this.growth(row, k), time - this.times[row]);
  }

  /** The total variance at the start of a row's stretch. */
  before(row: number, k: number): Jet {
    let total = NOTHING;
    for (let earlier = 0; earlier < row; earlier++) total = jetSum(total, this.smiles[earlier].added(k));
    return total;
  }

  /** ∂w/∂t, over a row's stretch. */
  growth(row: number, k: number): Jet {
    if (row === this.rows.length) return { ...NOTHING, value: this.growth(row - 1, 0).value };
    return jetSum(NOTHING, this.smiles[row].added(k), 1 / this.rows[row].elapsed);
  }
}
