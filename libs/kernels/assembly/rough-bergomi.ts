// The step of rough Bergomi. `models/rough-bergomi` derives its coefficients.
import {
  Column,
  PAIR,
  add,
  both,
  bytes,
  div,
  mul,
  mulAdd,
  read,
  smaller,
  square,
  sub,
  write,
} from './lanes/arithmetic';
import { exp } from './lanes/elementary';

/** A step of this many standard deviations takes the spot to 0, or under the share measure beyond any strike. */
const MAX_DEVIATION: f64 = 30;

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
  const convexity = (isShareMeasure ? 0.5 : -0.5) * ownShare * ownShare;
  let i: usize = 0;
  do {
    const expected = smaller(exp(read(logDeviation + i)), both(MAX_DEVIATION));
    const shift = mul(expected, both(correlation));
    const logSlope = mul(shift, both(-skew / 2));
    const slope = exp(logSlope);

    // The spot grows by the ratio of the densities of slope·z − shift and of z, whose mean is exactly 1.
    let z = read(normal + i);
    let shareNormal = z;
    if (isShareMeasure) z = div(add(z, shift), slope);
    else shareNormal = sub(mul(slope, z), shift);
    const logRatio = mulAdd(mul(sub(z, shareNormal), add(z, shareNormal)), both(0.5), logSlope);

    const surprise = exp(mulAdd(z, both(leverage / 2), both((-leverage * leverage) / 4)));
    const deviation = smaller(mul(expected, surprise), both(MAX_DEVIATION));
    const own = mul(deviation, mulAdd(deviation, both(convexity), mul(read(ownNormal + i), both(ownWeight))));
    write(logReturn + i, add(add(read(logReturn + i), add(logRatio, both(drift))), own));
    write(stepVariance + i, square(deviation));
    write(noise + i, z);
  } while ((i += PAIR) < bytes(count));
}

/** An Ornstein–Uhlenbeck step, factor = decay·factor + gain·noise, which also adds weight·factor to `sum`. */
export function stepFactor(
  count: i32,
  factor: Column,
  noise: Column,
  sum: Column,
  decay: f64,
  gain: f64,
  weight: f64,
): void {
  let i: usize = 0;
  do {
    const next = mulAdd(read(factor + i), both(decay), mul(read(noise + i), both(gain)));
    write(factor + i, next);
    write(sum + i, mulAdd(next, both(weight), read(sum + i)));
  } while ((i += PAIR) < bytes(count));
}
