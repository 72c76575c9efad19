// The step of rough Bergomi. `models/rough-bergomi` derives its coefficients.
import {
  Column,
  PAIR,
  above,
  add,
  both,
  bytes,
  div,
  larger,
  mul,
  mulAdd,
  read,
  smaller,
  square,
  sub,
  write,
} from './lanes/arithmetic';
import { cubic, exp } from './lanes/elementary';

/** A step of this many standard deviations takes the spot to 0, or under the share measure beyond any strike. */
const MAX_DEVIATION: f64 = 30;

/** Up to this the series of `smallExp` is right to 3e-9. Only a great burst of the variance goes beyond. */
const SMALL: f64 = 0.05;

function smallExp(x: v128): v128 {
  return mulAdd(x, cubic(x, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24), both(1));
}

/** The spot grows by the ratio of the densities of shareNormal = slope·z − shift and of z, whose mean is exactly 1. */
function logGrowth(z: v128, shareNormal: v128, logSlope: v128): v128 {
  return mulAdd(mul(sub(z, shareNormal), add(z, shareNormal)), both(0.5), logSlope);
}

/**
 * In units of exp(`logDeviation`), the log return moves by about correlation·(z + skew·(z² − 1) ÷ 2), and by a part
 * whose variance is ownShare²·exp(leverage·z − leverage² ÷ 2). That part is Gaussian in `ownNormal`, whose weight is
 * `ownShare`, or 0 to stop at the mean. z is `normal`, unless the share measure gives it a drift, and goes to `noise`.
 */
export function stepRoughBergomi(
  count: i32,
  logReturn: Column,
  logDeviation: Column,
  normal: Column,
  ownNormal: Column,
  noise: Column,
  stepVariance: Column,
  drift: f64,
  correlation: f64,
  skew: f64,
  leverage: f64,
  ownShare: f64,
  ownWeight: f64,
  isShareMeasure: i32,
): void {
  // Each exponential has a short pass of its own, so that the processor can overlap many.
  let largest = both(0);
  let i: usize = 0;
  do {
    const expected = smaller(exp(read(logDeviation + i)), both(MAX_DEVIATION));
    largest = larger(largest, expected);
    write(stepVariance + i, expected);
  } while ((i += PAIR) < bytes(count));

  const toLogSlope = both((-correlation * skew) / 2);
  const correlations = both(correlation);
  const isCalm = !isShareMeasure && !v128.any_true(above(f64x2.abs(mul(largest, toLogSlope)), both(SMALL)));
  i = 0;
  if (isCalm) {
    do {
      const logSlope = mul(read(stepVariance + i), toLogSlope);
      const z = read(normal + i);
      const shareNormal = sub(mul(smallExp(logSlope), z), mul(read(stepVariance + i), correlations));
      write(logReturn + i, add(read(logReturn + i), logGrowth(z, shareNormal, logSlope)));
      write(noise + i, z);
    } while ((i += PAIR) < bytes(count));
  } else {
    do {
      const shift = mul(read(stepVariance + i), correlations);
      const logSlope = mul(read(stepVariance + i), toLogSlope);
      let z = read(normal + i);
      let shareNormal = z;
      if (isShareMeasure) z = div(add(z, shift), exp(logSlope));
      else shareNormal = sub(mul(exp(logSlope), z), shift);
      write(logReturn + i, add(read(logReturn + i), logGrowth(z, shareNormal, logSlope)));
      write(noise + i, z);
    } while ((i += PAIR) < bytes(count));
  }

  const convexity = both((isShareMeasure ? 0.5 : -0.5) * ownShare * ownShare);
  const halfLeverage = both(leverage / 2);
  const compensator = both((-leverage * leverage) / 4);
  const ownWeights = both(ownWeight);
  const drifts = both(drift);
  i = 0;
  do {
    const surprise = exp(mulAdd(read(noise + i), halfLeverage, compensator));
    const deviation = smaller(mul(read(stepVariance + i), surprise), both(MAX_DEVIATION));
    const own = mulAdd(deviation, mulAdd(deviation, convexity, mul(read(ownNormal + i), ownWeights)), drifts);
    write(logReturn + i, add(read(logReturn + i), own));
    write(stepVariance + i, square(deviation));
  } while ((i += PAIR) < bytes(count));
}

/** Steps three Ornstein–Uhlenbeck factors, each to decay·factor + gain·noise, and adds them to `sum`. */
export function stepFactors(
  count: i32,
  noise: Column,
  sum: Column,
  first: Column,
  firstDecay: f64,
  firstGain: f64,
  second: Column,
  secondDecay: f64,
  secondGain: f64,
  third: Column,
  thirdDecay: f64,
  thirdGain: f64,
): void {
  let i: usize = 0;
  do {
    const z = read(noise + i);
    const a = mulAdd(read(first + i), both(firstDecay), mul(z, both(firstGain)));
    const b = mulAdd(read(second + i), both(secondDecay), mul(z, both(secondGain)));
    const c = mulAdd(read(third + i), both(thirdDecay), mul(z, both(thirdGain)));
    write(first + i, a);
    write(second + i, b);
    write(third + i, c);
    write(sum + i, add(add(read(sum + i), a), add(b, c)));
  } while ((i += PAIR) < bytes(count));
}
