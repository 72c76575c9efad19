// How far a move must go for the price to change much. Pilots narrow this where the price is steeper.
import { paysOnExtremum } from '../../capabilities/greeks';
import { underlyings } from '../../capabilities/underlyings';
import { countDates, timesOfDates } from '../../problem/grid';
import type { Problem } from '../../problem/problem';
import { Line, type Movable } from './line';
import { spotMove, type Move, type Specs } from './moves';

/** Bounds on the scale of the log spot, and the scale for a spot that does not move at all. */
const DEVIATION = { least: 1e-5, most: 1, still: 0.01 };
/** A parameter that may be negative, or is below `tiny`, has at least the scale `usual`. */
const PARAMETER = { tiny: 1e-3, usual: 0.2 };

export function scaleOf(move: Move, line: Line, point: Movable): number {
  const { problem } = point;
  const size = Math.abs(move.value);
  switch (move.kind) {
    case 'spot':
      return levelScale(problem, line, 1, move.asset);
    case 'contract':
      return levelScale(problem, line, size || 1);
    case 'rate':
      return deviationBy(problem, problem.contract.maturity) / (problem.contract.maturity || 1);
    case 'model':
      return isPositiveParameter(move, line) ? size : Math.max(size, PARAMETER.usual);
    case 'time':
      return timeScale(point) || 1;
  }
}

/** Such as a volatility, but not a correlation. */
export function isPositiveParameter({ kind, value }: Move, line: Line): boolean {
  return kind === 'model' && value >= PARAMETER.tiny && line.at(-2 * value) === undefined;
}

/** For a spot or a level of this size. Near a barrier it is the distance to that, or the move up to the first date. */
function levelScale(problem: Problem, line: Line, size: number, asset = 0): number {
  const { maturity, monitoring } = problem.contract;
  const firstDate = firstDateOf(problem);
  // A first date that comes early may hold a large part of an unknown payoff's Greeks.
  const horizon = isOpaque(problem) ? Math.min(firstDate * countDates(monitoring), maturity) : maturity;
  const widest = size * deviationBy(problem, horizon, asset);
  return Math.max(Math.min(line.room(widest), line.room(-widest)), size * deviationBy(problem, firstDate, asset));
}

/** A quarter of the time in which the spot moves by its scale, unless the first date matters wherever the spot is. */
function timeScale(point: Movable): number {
  const { problem, specs } = point;
  const { maturity } = problem.contract;
  if (isOpaque(problem) || problem.find(paysOnExtremum)) return firstDateOf(problem);
  const spot = new Line(spotMove('delta', 'delta', spotPathOf(specs), specs), point);
  const share = levelScale(problem, spot, 1) / deviationBy(problem, maturity);
  return Math.max(firstDateOf(problem), (maturity * share * share) / 4);
}

/** Whether nothing is known of where the payoff changes, as with a plug-in. */
function isOpaque(problem: Problem): boolean {
  return !problem.find(underlyings);
}

function firstDateOf({ contract }: Problem): number {
  return contract.monitoring === 'continuous' ? contract.maturity : timesOfDates(contract)[0];
}

/** Of the log spot. */
function deviationBy({ model }: Problem, time: number, asset = 0): number {
  const deviation = model.assets[asset].volatility * Math.sqrt(time) || DEVIATION.still;
  return Math.min(Math.max(deviation, DEVIATION.least), DEVIATION.most);
}

function spotPathOf({ model }: Specs): string[] {
  return model.spots === undefined ? ['model', 'spot'] : ['model', 'spots', '0'];
}
