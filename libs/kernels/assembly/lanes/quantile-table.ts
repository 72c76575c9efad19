// Φ⁻¹ to about 1e-9 with no branch, several times as fast as the rational approximations. Each power of two below ½ is
// cut into equal pieces, so a probability's leading bits name its piece, and there Φ⁻¹ is Hermite's cubic.
import { add, below, both, choose, firstLane, larger, mulAdd, read, smaller, sub, write } from './arithmetic';
import { quantile } from './gaussian';

const PIECE_BITS = 6;
const OTHER_BITS = 52 - PIECE_BITS;
/** The table ends at 2⁻⁵⁴, the least distance of a double from 1 that rounds to anything. */
const LEAST: f64 = 5.551115123125783e-17;
const FIRST_PIECE = (reinterpret<i64>(LEAST) >> OTHER_BITS) as i32;
/** One more starts at ½ itself. */
const PIECES = (53 << PIECE_BITS) + 1;
const CUBICS = memory.data(PIECES * 32, 32);

function startOf(piece: i32): f64 {
  return reinterpret<f64>(((FIRST_PIECE + piece) as i64) << OTHER_BITS);
}

for (let piece = 0; piece < PIECES; piece++) {
  const width = startOf(piece + 1) - startOf(piece);
  const from = firstLane(quantile(both(startOf(piece))));
  const to = firstLane(quantile(both(startOf(piece + 1))));
  const fromSlope = width * Math.sqrt(2 * Math.PI) * Math.exp(0.5 * from * from);
  const toSlope = width * Math.sqrt(2 * Math.PI) * Math.exp(0.5 * to * to);
  const rise = to - from;
  write(CUBICS + 32 * piece, f64x2(from, fromSlope));
  write(CUBICS + 32 * piece + 16, f64x2(3 * rise - 2 * fromSlope - toSlope, fromSlope + toSlope - 2 * rise));
}

/** For p from 0 to 1. */
export function tabulatedQuantile(p: v128): v128 {
  const tail = larger(smaller(p, sub(both(1), p)), both(LEAST));
  const pieces = i64x2.shr_u(tail, OTHER_BITS);
  const first = CUBICS + ((i32x4.extract_lane(pieces, 0) - FIRST_PIECE) << 5);
  const second = CUBICS + ((i32x4.extract_lane(pieces, 2) - FIRST_PIECE) << 5);
  // The other bits of the mantissa, read as a number from 0 to 1.
  const t = sub(v128.or(i64x2.shr_u(i64x2.shl(tail, 12 + PIECE_BITS), 12), both(1)), both(1));
  const linear = lineAt(read(first), read(second), t);
  const value = add(linear, f64x2.mul(f64x2.mul(t, t), lineAt(read(first + 16), read(second + 16), t)));
  return choose(below(p, both(0.5)), value, f64x2.neg(value));
}

/** Each lane's own a + b·t, from its pair (a, b). */
function lineAt(first: v128, second: v128, t: v128): v128 {
  return mulAdd(f64x2.shuffle(first, second, 1, 3), t, f64x2.shuffle(first, second, 0, 2));
}
