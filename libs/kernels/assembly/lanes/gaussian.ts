// The standard normal distribution on two lanes, with relative accuracy in the lower tail.
import {
  TINY,
  above,
  add,
  below,
  both,
  choose,
  div,
  firstLane,
  get,
  larger,
  mul,
  mulAdd,
  readEach,
  root,
  set,
  smaller,
  square,
  sub,
  write,
} from './arithmetic';
import { cubic, exp, log } from './elementary';
import { interpolate, nodeAt } from './hermite';

const INVERSE_ROOT_TWO_PI: f64 = 0.3989422804014327;
const NODES_PER_UNIT = 64;
const LAST_NODE = 38;
const MILLS_RATIOS = memory.data((LAST_NODE * NODES_PER_UNIT + 1) * 8, 16);

/** Φ(−x)/φ(x): by its series near 0, and by Laplace's continued fraction beyond. */
function millsRatio(x: f64): f64 {
  if (x < 1.5) {
    let series: f64 = 0;
    for (let n = 40; n > 0; n--) series = ((series + 1) * x * x) / (2 * n + 1);
    return (0.5 * Math.exp(0.5 * x * x)) / INVERSE_ROOT_TWO_PI - x * (series + 1);
  }
  let fraction = x;
  for (let n = 12 + ((500 / (x * x)) as i32); n > 0; n--) fraction = x + n / fraction;
  return 1 / fraction;
}

for (let i = 0; i <= LAST_NODE * NODES_PER_UNIT; i++) set(MILLS_RATIOS, i, millsRatio((i as f64) / NODES_PER_UNIT));

/** Φ(−x) for x ≥ 0. Mills's ratio obeys R′ = xR − 1, which gives its Taylor series about the nearest node. */
function upperTail(x: v128): v128 {
  // The order of the operands sends NaN to the last node, and so keeps the look-up in the table.
  const capped = smaller(both(LAST_NODE), x);
  const index = f64x2.nearest(mul(capped, both(NODES_PER_UNIT)));
  const node = mul(index, both(1.0 / NODES_PER_UNIT));
  const h = sub(capped, node);
  const position = add(index, both(4503599627370496));
  const c0 = readEach(
    MILLS_RATIOS + (i32x4.extract_lane(position, 0) << 3),
    MILLS_RATIOS + (i32x4.extract_lane(position, 2) << 3),
  );
  const c1 = sub(mul(node, c0), both(1));
  const c2 = mul(mulAdd(node, c1, c0), both(1.0 / 2));
  const c3 = mul(mulAdd(node, c2, c1), both(1.0 / 3));
  const c4 = mul(mulAdd(node, c3, c2), both(1.0 / 4));
  const c5 = mul(mulAdd(node, c4, c3), both(1.0 / 5));
  const ratio = mulAdd(h, mulAdd(h, mulAdd(h, mulAdd(h, mulAdd(h, c5, c4), c3), c2), c1), c0);
  return mul(mul(ratio, both(INVERSE_ROOT_TWO_PI)), exp(mul(square(x), both(-0.5))));
}

export function cdf(x: v128): v128 {
  const tail = upperTail(f64x2.abs(x));
  return choose(below(x, both(0)), tail, sub(both(1), tail));
}

/** Below this the cumulative hazard is under 1e-18. */
const FIRST_HAZARD_NODE = -9;
const HAZARD_NODES = (LAST_NODE - FIRST_HAZARD_NODE) * NODES_PER_UNIT + 1;
const CUMULATIVE_HAZARDS = memory.data(HAZARD_NODES * 16, 16);

/** −log Φ(−x) and its slope φ(x)/Φ(−x), at x = index ÷ NODES_PER_UNIT. */
function hazardNode(index: i32): v128 {
  const x = (index as f64) / NODES_PER_UNIT;
  const ratio = get(MILLS_RATIOS, abs(index));
  if (x >= 0) return f64x2(0.5 * x * x - Math.log(ratio * INVERSE_ROOT_TWO_PI), 1 / (ratio * NODES_PER_UNIT));
  const lowerTail = firstLane(upperTail(both(-x)));
  return f64x2(-Math.log1p(-lowerTail), lowerTail / (ratio * (1 - lowerTail) * NODES_PER_UNIT));
}

for (let i = 0; i < HAZARD_NODES; i++)
  write(nodeAt(CUMULATIVE_HAZARDS, i), hazardNode(i + FIRST_HAZARD_NODE * NODES_PER_UNIT));

/** −log Φ(−z), which turns a standard normal into a standard exponential. Within 1e-10 up to 38, and flat beyond. */
export function toExponential(z: v128): v128 {
  const position = mul(sub(z, both(FIRST_HAZARD_NODE)), both(NODES_PER_UNIT));
  // The order of the operands sends NaN to the first node.
  return interpolate(CUMULATIVE_HAZARDS, smaller(both(HAZARD_NODES - 2), larger(both(0), position)));
}

/** A polynomial of degree seven, from its lower and upper cubic halves. */
function joined(x: v128, lower: v128, upper: v128): v128 {
  return mulAdd(square(square(x)), upper, lower);
}

// The three rational approximations of Wichura's algorithm AS 241 (1988).
function centralQuantile(q: v128): v128 {
  const r = sub(both(0.180625), square(q));
  const numerator = joined(
    r,
    cubic(r, 3.387132872796366608, 133.14166789178437745, 1971.5909503065514427, 13731.693765509461125),
    cubic(r, 45921.953931549871457, 67265.770927008700853, 33430.575583588128105, 2509.0809287301226727),
  );
  const denominator = joined(
    r,
    cubic(r, 1, 42.313330701600911252, 687.1870074920579083, 5394.1960214247511077),
    cubic(r, 21213.794301586595867, 39307.89580009271061, 28729.085735721942674, 5226.495278852854561),
  );
  return div(mul(q, numerator), denominator);
}

function nearTailQuantile(r: v128): v128 {
  const numerator = joined(
    r,
    cubic(r, 1.42343711074968357734, 4.6303378461565452959, 5.7694972214606914055, 3.64784832476320460504),
    cubic(r, 1.27045825245236838258, 0.24178072517745061177, 0.0227238449892691845833, 7.7454501427834140764e-4),
  );
  const denominator = joined(
    r,
    cubic(r, 1, 2.05319162663775882187, 1.6763848301838038494, 0.68976733498510000455),
    cubic(r, 0.14810397642748007459, 0.0151986665636164571966, 5.475938084995344946e-4, 1.05075007164441684324e-9),
  );
  return div(numerator, denominator);
}

function farTailQuantile(r: v128): v128 {
  const numerator = joined(
    r,
    cubic(r, 6.6579046435011037772, 5.4637849111641143699, 1.7848265399172913358, 0.29656057182850489123),
    cubic(r, 0.026532189526576123093, 0.0012426609473880784386, 2.71155556874348757815e-5, 2.01033439929228813265e-7),
  );
  const denominator = joined(
    r,
    cubic(r, 1, 0.59983220655588793769, 0.13692988092273580531, 0.0148753612908506148525),
    cubic(r, 7.868691311456132591e-4, 1.8463183175100546818e-5, 1.4215117583164458887e-7, 2.04426310338993978564e-15),
  );
  return div(numerator, denominator);
}

/** Φ⁻¹(p). Gives about ∓37 at 0 and 1, so that no infinity enters a path. */
export function quantile(p: v128): v128 {
  const q = sub(p, both(0.5));
  const central = centralQuantile(q);
  const inTail = above(f64x2.abs(q), both(0.425));
  if (!v128.any_true(inTail)) return central;

  const r = root(f64x2.neg(log(larger(smaller(p, sub(both(1), p)), both(TINY)))));
  let size = nearTailQuantile(sub(r, both(1.6)));
  const far = above(r, both(5));
  if (v128.any_true(far)) size = choose(far, farTailQuantile(sub(r, both(5))), size);
  return choose(inTail, choose(below(q, both(0)), f64x2.neg(size), size), central);
}
