// exp and log on two lanes, to a few units in the last place.
import {
  above,
  add,
  below,
  both,
  choose,
  div,
  mul,
  mulAdd,
  readEach,
  ROUNDER,
  set,
  smaller,
  square,
  sub,
} from './arithmetic';

const TABLE_BITS = 10;
const TABLE_SIZE = 1 << TABLE_BITS;
const POWERS_OF_TWO = memory.data(TABLE_SIZE * 8, 16);
for (let i = 0; i < TABLE_SIZE; i++) set(POWERS_OF_TWO, i, Math.pow(2, (i as f64) / TABLE_SIZE));

// ln 2 in two parts. The first ends in zero bits, so its multiples are exact.
const LN2_HIGH: f64 = 0.6931471803691238;
const LN2_LOW: f64 = 1.9082149292705877e-10;

/** Gives 0 below −708, and stays at e⁷⁰⁹ above 709. */
export function exp(x: v128): v128 {
  const capped = smaller(x, both(709));
  const rounded = mulAdd(capped, both(TABLE_SIZE / Math.LN2), both(ROUNDER));
  const k = sub(rounded, both(ROUNDER));
  const r = sub(sub(capped, mul(k, both(LN2_HIGH / TABLE_SIZE))), mul(k, both(LN2_LOW / TABLE_SIZE)));

  const fraction = readEach(
    POWERS_OF_TWO + ((i32x4.extract_lane(rounded, 0) & (TABLE_SIZE - 1)) << 3),
    POWERS_OF_TWO + ((i32x4.extract_lane(rounded, 2) & (TABLE_SIZE - 1)) << 3),
  );
  const scale = i64x2.add(fraction, i64x2.shl(i64x2.shr_u(rounded, TABLE_BITS), 52));
  const expm1 = mulAdd(square(r), mulAdd(r, both(1.0 / 6), both(0.5)), r);
  return v128.andnot(mulAdd(scale, expm1, scale), below(x, both(-708)));
}

/** For positive, normal numbers. */
export function log(x: v128): v128 {
  const biasedExponent = sub(v128.or(i64x2.shr_u(x, 52), both(ROUNDER)), both(ROUNDER));
  const mantissa = v128.or(v128.and(x, i64x2.splat(0x000fffffffffffff)), both(1));
  const halve = above(mantissa, both(Math.SQRT2));
  const m = choose(halve, mul(mantissa, both(0.5)), mantissa);
  const exponent = sub(biasedExponent, choose(halve, both(1022), both(1023)));

  // log m = 2 atanh s. Alternate terms are summed apart, which halves the chain of dependent operations.
  const s = div(sub(m, both(1)), add(m, both(1)));
  const s2 = square(s);
  const s4 = square(s2);
  const odd = quartic(s4, 2.0 / 3, 2.0 / 7, 2.0 / 11, 2.0 / 15, 2.0 / 19);
  const even = quartic(s4, 2, 2.0 / 5, 2.0 / 9, 2.0 / 13, 2.0 / 17);
  return mulAdd(exponent, both(Math.LN2), mul(s, mulAdd(s2, odd, even)));
}

export function cubic(x: v128, c0: f64, c1: f64, c2: f64, c3: f64): v128 {
  return mulAdd(x, mulAdd(x, mulAdd(x, both(c3), both(c2)), both(c1)), both(c0));
}

export function quartic(x: v128, c0: f64, c1: f64, c2: f64, c3: f64, c4: f64): v128 {
  return mulAdd(x, cubic(x, c1, c2, c3, c4), both(c0));
}
