// Where a concave piece's payoff times the normal density is highest, in the coordinates y of straight-paths.ts.
//
// Let L(y) be the log of what is paid ÷ what is received. The piece pays where L < 0, its log payoff is
// log received + log(1 − e^L), and L is convex. So the peak minimises ‖y − ∇log received‖²/2 + s·L(y), at the one s
// for which e^L = s/(1 + s). A fixed payout has no received term, and its peak lies where L = 0 if not at the origin.
import { exp, expm1, log, log1p } from '@tailrun/kernels';
import type { ConcavePiece, Leg } from '../capabilities/concave-pieces';
import { axes, dot, lengthOf, plus, sumOf, zeros, type Vector } from '../vectors';
import { minimise, type Objective } from './bfgs';
import { FARTHEST } from './regions/design-point';
import type { StraightPaths } from './straight-paths';

const [LEAST_MULTIPLIER, MOST_MULTIPLIER] = [1e-12, 1e12];
/** A peak that is a little off costs a little variance, and no bias. */
const TOLERANCE = 1e-4;

export interface Peak {
  at: Vector;
  logPayoff: number;
}

/** level + ⟨slope, y⟩ */
interface Affine {
  level: number;
  slope: Vector;
}

/** The peak of each piece that can pay. */
export function piecePeaks(pieces: readonly ConcavePiece[], paths: StraightPaths): Peak[] {
  const origin = zeros(paths.dimensions);
  const logReturns = paths.to([origin, ...axes(paths.dimensions)]).logReturns.map((ends) => ({
    level: ends[0],
    slope: origin.map((_, axis) => ends[axis + 1] - ends[0]),
  }));
  const logOf = ({ amount, asset }: Leg): Affine => {
    const { level, slope } = asset === undefined ? { level: 0, slope: origin } : logReturns[asset];
    return { level: level + log(amount), slope };
  };
  return pieces.flatMap(({ received, paid, payout }) => peakOf(logOf(received), paid.map(logOf), payout) ?? []);
}

function peakOf(received: Affine, paid: Affine[], payout: number | undefined): Peak | undefined {
  const ratios = paid.map(({ level, slope }) => ({
    level: level - received.level,
    slope: plus(slope, received.slope, -1),
  }));
  const centre = payout === undefined ? received.slope : zeros(received.slope.length);
  const aim = (multiplier: number): number => (payout === undefined ? -log1p(1 / multiplier) : 0);

  // L falls and its aim rises as the multiplier grows. So it is raised until they cross, and then bisected.
  let [y, found]: [Vector, Vector?] = [centre];
  let [low, high] = [LEAST_MULTIPLIER, Infinity];
  while (high > low * (1 + TOLERANCE) && low < MOST_MULTIPLIER) {
    const multiplier: number = found ? Math.sqrt(low * high) : Math.max(4 * low, 1);
    y = minimise(penalised(ratios, centre, multiplier), y, TOLERANCE * TOLERANCE);
    if (logSum(ratios, y).level <= aim(multiplier)) [high, found] = [multiplier, y];
    else if (lengthOf(y) > FARTHEST) return undefined;
    else low = multiplier;
  }
  if (!found) return undefined;

  const logMargin = valueAt(received, found) + log(-expm1(logSum(ratios, found).level));
  return { at: found, logPayoff: payout === undefined ? logMargin : log(payout) };
}

function valueAt({ level, slope }: Affine, y: Vector): number {
  return level + dot(slope, y);
}

/** The value and the gradient of log Σ exp(term) at y. */
function logSum(terms: readonly Affine[], y: Vector): Affine {
  const values = terms.map((term) => valueAt(term, y));
  const top = Math.max(...values);
  const shares = values.map((value) => exp(value - top));
  const total = sumOf(shares);
  const slope = terms.reduce((sum, term, i) => plus(sum, term.slope, shares[i] / total), zeros(y.length));
  return { level: top + log(total), slope };
}

/** ‖y − centre‖²/2 + multiplier·L(y) */
function penalised(ratios: readonly Affine[], centre: Vector, multiplier: number): Objective {
  return (y) => {
    const [offset, { level, slope }] = [plus(y, centre, -1), logSum(ratios, y)];
    return { value: dot(offset, offset) / 2 + multiplier * level, gradient: plus(offset, slope, multiplier) };
  };
}
