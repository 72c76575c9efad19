// The chance that one more step ends above (side 1) or below (side −1) a level of the log return.
// The step's normal is `known` + `unknown`·z, where z is a standard normal that is never drawn.
import {
  Column,
  PAIR,
  above,
  add,
  both,
  bytes,
  choose,
  div,
  larger,
  mul,
  mulAdd,
  only,
  positivePart,
  read,
  root,
  smaller,
  sub,
  write,
} from './lanes/arithmetic';
import { exp } from './lanes/elementary';
import { cdf } from './lanes/gaussian';

/** For a step that ends at centre + spread·normal. */
export function gaussianChance(
  count: i32,
  out: Column,
  centre: Column,
  spread: Column,
  known: Column,
  unknown: f64,
  level: f64,
  side: f64,
): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const margin = mul(sub(mulAdd(read(spread + i), read(known + i), read(centre + i)), both(level)), both(side));
    write(out + i, chanceOfMargin(margin, mul(read(spread + i), both(unknown))));
  }
}

/** For a step that multiplies the spot by growth + shock·normal + curvature·normal². */
export function polynomialChance(
  count: i32,
  out: Column,
  logReturn: Column,
  known: Column,
  unknown: f64,
  growth: f64,
  shock: f64,
  curvature: f64,
  level: f64,
  side: f64,
): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    // The cap keeps the discriminant finite for a spot that was absorbed near 0.
    const gap = sub(exp(smaller(sub(both(level), read(logReturn + i)), both(600))), both(growth));
    const discriminant = mulAdd(gap, both(4 * curvature), both(shock * shock));

    // The step ends below the level where its normal is between the roots −half ÷ curvature and gap ÷ half.
    const half = mul(add(both(shock), root(positivePart(discriminant))), both(0.5));
    const margin = mul(sub(mul(read(known + i), half), gap), both(side));
    let chance = chanceOfMargin(margin, mul(half, both(unknown)));
    if (curvature > 0) {
      const belowBoth = cdf(div(add(div(half, both(curvature)), read(known + i)), both(-unknown)));
      const crosses = above(discriminant, both(0));
      chance = choose(crosses, larger(mulAdd(belowBoth, both(side), chance), both(0)), both(side > 0 ? 1 : 0));
    }
    write(out + i, chance);
  }
}

/** The chance that margin + spread·z is positive. */
function chanceOfMargin(margin: v128, spread: v128): v128 {
  return choose(above(spread, both(0)), cdf(div(margin, spread)), only(above(margin, both(0)), both(1)));
}

/** Adds deviation × normal to each log return, or deviation² to its pending variance where `deferred` is positive. */
export function addOrDeferNoise(
  count: i32,
  logReturn: Column,
  pending: Column,
  deviation: Column,
  normal: Column,
  deferred: Column,
): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const later = only(above(read(deferred + i), both(0)), read(deviation + i));
    write(logReturn + i, mulAdd(sub(read(deviation + i), later), read(normal + i), read(logReturn + i)));
    write(pending + i, mulAdd(later, later, read(pending + i)));
  }
}

/** out += amount × E[exp(power·x), where x is beyond the level], for a Gaussian x. */
export function addGaussianTerm(
  count: i32,
  out: Column,
  mean: Column,
  variance: Column,
  amount: f64,
  power: f64,
  level: f64,
  side: f64,
): void {
  for (let i: usize = 0; i < bytes(count); i += PAIR) {
    const shift = mul(read(variance + i), both(power));
    const margin = mul(sub(add(read(mean + i), shift), both(level)), both(side));
    const moment = exp(mul(mulAdd(shift, both(0.5), read(mean + i)), both(power)));
    write(out + i, mulAdd(mul(moment, chanceOfMargin(margin, root(read(variance + i)))), both(amount), read(out + i)));
  }
}
