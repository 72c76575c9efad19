// What to tell the user of an implied surface whose quotes could not all be met.
import type { PointIssue } from '../../errors';
import type { Warning } from '../../warning';
import type { ImpliedSurface } from './implied-surface';
import { QUOTE_ROUNDING, UNMOVED } from './smile';
import { locate } from './spline';

const FIELD = 'impliedVolatilities';
const MOST_NAMED = 6;

/** Only the first row at fault is named, since the later ones would be fitted on top of it. */
export function arbitragesOf(surface: ImpliedSurface): PointIssue[] {
  const { rows, smiles } = surface;
  const row = smiles.findIndex(({ isSound }) => !isSound);
  if (row >= 0) return [calendarArbitrage(surface, row) ?? butterflyArbitrage(surface, row)];
  return smiles.length < rows.length ? [dividendArbitrage(surface, smiles.length)] : [];
}

function calendarArbitrage(surface: ImpliedSurface, row: number): PointIssue | undefined {
  const { times, strikes, volatilities } = surface.quotes;
  const fitted = surface.rows[row];
  const rises = asQuoted(
    surface,
    row,
    fitted.moneyness.map((k, j) => Math.sqrt(surface.before(row, k).value / times[row]) - fitted.volatilities[j]),
  );
  const falling = strikes.filter((_, j) => rises[j] > 0);
  if (falling.length === 0) return undefined;
  const worst = indexOfLargest(rises);
  const quote = volatilities[row][worst];
  const message =
    `the total variance falls from time ${figure(times[row - 1])} to ${figure(times[row])} at ${named('strike', falling)}, ` +
    `which is a calendar arbitrage. At strike ${strikes[worst]} the volatility must be above ` +
    `${percent(quote + rises[worst])}, not ${percent(quote)}`;
  return { path: [FIELD, row, worst], message };
}

function butterflyArbitrage(surface: ImpliedSurface, row: number): PointIssue {
  const { times, strikes, volatilities } = surface.quotes;
  const { largestMove, negativeAt = 0 } = surface.smiles[row];
  const moves = asQuoted(surface, row, surface.smiles[row].moves);
  const isMoved = largestMove > QUOTE_ROUNDING;
  const worst = isMoved ? indexOfLargest(moves.map(Math.abs)) : locate(surface.rows[row].moneyness, negativeAt).index;
  const involved = strikes.filter((_, j) => Math.abs(j - worst) <= 1 || Math.abs(moves[j]) > QUOTE_ROUNDING);
  const quote = volatilities[row][worst];
  const closest = `. The closest smile without one has ${percent(quote + moves[worst])} at strike ${strikes[worst]}, not ${percent(quote)}`;
  const message =
    `the quotes at time ${figure(times[row])} and ${named('strike', involved)} have a butterfly arbitrage: ` +
    `they give the spot a negative density, by more than rounding explains${isMoved ? closest : ''}`;
  return { path: [FIELD, row, worst], message };
}

function dividendArbitrage({ quotes: { times, strikes, forwards }, rows }: ImpliedSurface, row: number): PointIssue {
  const worst = rows[row].volatilities.findIndex(Number.isNaN);
  const message =
    `the quote at time ${figure(times[row])} and strike ${strikes[worst]} is an arbitrage: its price needs a spot below ` +
    `${figure(forwards[row].reserve)}, which is the value of the cash dividends that are still to come. ` +
    'Leave out that strike, or give the later dividends as a share';
  return { path: [FIELD, row, worst], message };
}

export function mendingsOf(surface: ImpliedSurface): Warning[] {
  const { times, strikes } = surface.quotes;
  const sizes = surface.smiles.map(({ largestMove }) => largestMove);
  const mended = times.filter((_, row) => sizes[row] >= UNMOVED);
  if (mended.length === 0) return [];
  const row = indexOfLargest(sizes);
  const moves = asQuoted(surface, row, surface.smiles[row].moves).map(Math.abs);
  const worst = indexOfLargest(moves);
  const message =
    `The implied volatilities at ${named('time', mended)} have an arbitrage within the rounding of quotes, so they were ` +
    `smoothed. The largest change is ${percent(moves[worst])}, at time ${figure(times[row])} and strike ${strikes[worst]}.`;
  return [{ code: 'mended-surface', message }];
}

/** Changes in the volatilities that were fitted, as changes in the quotes. Only cash dividends set the two apart. */
function asQuoted({ quotes, rows }: ImpliedSurface, row: number, changes: readonly number[]): number[] {
  return changes.map((change, j) => (change * quotes.volatilities[row][j]) / rows[row].volatilities[j]);
}

function indexOfLargest(values: number[]): number {
  return Math.max(values.indexOf(Math.max(...values)), 0);
}

function named(noun: string, values: number[]): string {
  const more = values.length > MOST_NAMED ? ` and ${values.length - MOST_NAMED} more` : '';
  return `${noun}${values.length > 1 ? 's' : ''} ${values.slice(0, MOST_NAMED).map(figure).join(', ')}${more}`;
}

function figure(value: number): number {
  return Number(value.toPrecision(6));
}

function percent(value: number): string {
  return `${Number((100 * value).toFixed(3))}%`;
}
