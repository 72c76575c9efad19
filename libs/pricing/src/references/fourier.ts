// Vanillas and digitals from the moment generating function, by a contour integral. The contour crosses the real axis
// at the integrand's saddle point (Lord and Kahl 2007), where the integrand is no larger than the price needs, so tiny
// prices stay accurate. From there it bends into a hyperbola (Boyarchenko and Levendorskii 2019), along which even
// a transform that oscillates for ever on a vertical line dies away, and the trapezoid rule converges geometrically.
import { exp, log } from '@tailrun/kernels';
import { isAccurate, rounded, scaled, sum, ZERO, type Bounded } from './bounded';
import { Complex } from './complex';
import { isEmpty, type Payoff } from './payoff';

/** The law of a log return X. Its transform must be singular on the real axis only. */
export interface Transform {
  /** log E[eˣ], which a cumulant can give only roughly when the moments just above 1 explode. */
  logGrowth: number;
  /** log E[e^(zX)], continued to the upper half plane. */
  cumulant(z: Complex): Complex;
  /** Whether E[e^(power · X)] is finite. */
  hasMoment(power: number): boolean;
}

/** A stretch of the real axis that runs from one of the payoff's poles, in `direction`, for `length`. */
interface Strip {
  pole: number;
  direction: 1 | -1;
  length: number;
  /** What the integral through this strip lacks of the mean payoff. */
  residue: Bounded;
}

interface Saddle {
  at: number;
  logHeight: number;
  /** How far along the real axis the integrand stays within a factor e of its height. */
  width: number;
}

type LogIntegrand = (z: Complex) => Complex;

const FURTHEST_SADDLE = 1e12;
const NEAREST_SADDLE = 1e-9;
/** Sideways over upwards. Below 1, so that a Gaussian transform still decays. Which side decays is found by trying. */
const BENDS = [0.4, -0.4, 0];
const LOG_UNDERFLOW = -800;

/** The mean of a vanilla or digital payoff: one whose interval is a half line. */
export function fourierPayoff(payoff: Payoff, law: Transform): Bounded | null {
  if (isEmpty(payoff)) return ZERO;
  const forward = rounded(payoff.asset * exp(law.logGrowth), 4);
  const cash = rounded(payoff.cash);
  const isCall = payoff.to === Infinity;
  const logStrike = isCall ? payoff.from : payoff.to;
  if (!Number.isFinite(logStrike)) return sum(forward, cash);

  const isDigital = payoff.asset === 0;
  const logIntegrand: LogIntegrand = (z) => {
    const poles = isDigital ? z : z.times(z.scaled(1, -1));
    return law.cumulant(z).minus(z.scaled(logStrike)).minus(poles.log());
  };
  const factor = isDigital ? (isCall ? payoff.cash : -payoff.cash) : Math.abs(payoff.cash);

  const beyondStrike = isCall ? [sum(forward, cash), ZERO] : [ZERO, sum(forward, cash)];
  const strips: Strip[] = [
    { pole: 0, direction: -1, length: FURTHEST_SADDLE, residue: beyondStrike[0] },
    { pole: isDigital ? 0 : 1, direction: 1, length: FURTHEST_SADDLE, residue: beyondStrike[1] },
  ];
  // The only room left when the moments just above 1 explode.
  if (!isDigital) strips.push({ pole: 0, direction: 1, length: 1, residue: isCall ? forward : cash });

  const crossings = strips
    .map((strip) => ({ residue: strip.residue, saddle: findSaddle(logIntegrand, law, strip) }))
    .filter(({ saddle }) => Number.isFinite(saddle.logHeight))
    .sort((a, b) => logSize(a.saddle) - logSize(b.saddle));
  for (const { residue, saddle } of crossings) {
    if (saddle.logHeight < LOG_UNDERFLOW) return residue;
    for (const bend of BENDS) {
      const integral = integrateContour(logIntegrand, saddle, bend);
      const total = integral && sum(residue, scaled(integral, factor));
      if (total && isAccurate(total)) return total;
    }
  }
  return null;
}

function logSize({ logHeight, width }: Saddle): number {
  return logHeight + log(width);
}

function findSaddle(logIntegrand: LogIntegrand, law: Transform, { pole, direction, length }: Strip): Saddle {
  function logHeightAt(distance: number): number {
    const power = pole + direction * distance;
    const isInside = distance > 0 && distance < length && law.hasMoment(power);
    return isInside ? logIntegrand(new Complex(power)).re : Infinity;
  }

  const distance = exp(minimise((t) => logHeightAt(exp(t)), log(NEAREST_SADDLE), log(length)));
  const logHeight = logHeightAt(distance);
  const isTooWide = (width: number): boolean =>
    Math.max(logHeightAt(distance - width), logHeightAt(distance + width)) > logHeight + 1;
  let width = distance / 2;
  while (isTooWide(width)) width /= 2;
  return { at: pole + direction * distance, logHeight, width };
}

const GOLDEN_SHARE = (3 - Math.sqrt(5)) / 2;

/** Golden-section search on a function with one valley, which may be infinite towards `to`. */
function minimise(height: (t: number) => number, from: number, to: number): number {
  let best = from + GOLDEN_SHARE * (to - from);
  let lowest = height(best);
  while (to - from > 1e-4) {
    const trial = best - from > to - best ? best - GOLDEN_SHARE * (best - from) : best + GOLDEN_SHARE * (to - best);
    const trialHeight = height(trial);
    if (trial < best ? trialHeight <= lowest : trialHeight < lowest) {
      [from, to] = trial < best ? [from, best] : [best, to];
      [best, lowest] = [trial, trialHeight];
    } else {
      [from, to] = trial < best ? [trial, to] : [from, trial];
    }
  }
  return best;
}

const FIRST_SPACING = 1 / 4;
const FINEST_SPACING = 1 / 512;
/** The contour's parameter is about the logarithm of the distance travelled. */
const LONGEST_CONTOUR = 45;
/** Sizes of the integrand, against its size at the saddle. */
const NEGLIGIBLE = 1e-18;
const GROWING = 1e6;
/** Far below the tolerance, so that the slow convergence across a branch cut is not mistaken for the real thing. */
const SETTLED = 1e-11;

/** ∫ e^logIntegrand(z) dz / 2πi, upwards through the saddle. `null` if it does not settle on this contour. */
function integrateContour(logIntegrand: LogIntegrand, saddle: Saddle, bend: number): Bounded | null {
  const { at, width, logHeight } = saddle;

  /** The integrand by the contour's parameter, 1 in size at the saddle. The lower half is its mirror image. */
  function term(t: number): Complex {
    const cosh = (exp(t) + exp(-t)) / 2;
    const sinh = (exp(t) - exp(-t)) / 2;
    const z = new Complex(at + width * bend * (cosh - 1), width * sinh);
    return logIntegrand(z)
      .scaled(1, -logHeight)
      .exp()
      .times(new Complex(cosh, -bend * sinh));
  }

  const end = contourEnd((t) => term(t).abs());
  if (end === null) return null;

  let total = term(0).re / 2;
  let size = 1 / 2;
  let previous = NaN;
  for (let spacing = FIRST_SPACING; spacing >= FINEST_SPACING; spacing /= 2) {
    // After the first pass, every second node is already in the total.
    for (let t = spacing; t <= end; t += spacing === FIRST_SPACING ? spacing : 2 * spacing) {
      const { re } = term(t);
      total += re;
      size += Math.abs(re);
    }
    const value = total * spacing;
    const change = Math.abs(value - previous);
    if (change <= SETTLED * size * spacing) {
      const rounding = Number.EPSILON * size * spacing * (8 + Math.abs(logHeight) + Math.abs(at));
      return scaled({ value, error: change + rounding }, exp(logSize(saddle)) / Math.PI);
    }
    previous = value;
  }
  return null;
}

function contourEnd(sizeAt: (t: number) => number): number | null {
  for (let t = 1; t <= LONGEST_CONTOUR; t += 1 / 2) {
    const size = sizeAt(t);
    if (!(size < GROWING)) return null;
    if (size < NEGLIGIBLE) return t;
  }
  return null;
}
