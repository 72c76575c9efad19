// One row of an implied surface, as the total variance w over the log moneyness k = log(strike ÷ forward).
//
// What a row adds to the one before is exp(spline), so the total variance cannot fall. The spline is the least curved
// one through the quotes, among those that keep the spot's density positive. Beyond the quotes it levels off.
import { exp, log } from '@tailrun/kernels';
import { plus, sumOver, zeros, type Vector } from '../../vectors';
import { basisAt, combined, jetOf, leastSquaresStep, splineAt, type Basis, type Jet, type Residual } from './spline';

/** The most by which a quote is moved to remove an arbitrage: the last digit of one such as 21.4%. */
export const QUOTE_ROUNDING = 0.001;
/** A quote that moves by less than this counts as met. */
export const UNMOVED = 1e-5;

/** Of `densityRatio`. The local volatility is then at most about ten times the implied one. */
const LEAST_DENSITY = 0.01;
/** Of what the quote alone would add over the row's time. It keeps the logarithm finite. */
const LEAST_ADDED_SHARE = 1e-6;
/** The wings' knots beyond the last quote, in lengths over which the spline's slope decays. */
const WING_KNOTS = [1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, 2, 4, 8];
/** Where each interval is examined, with the weights of Simpson's three-eighths rule. */
const SAMPLES = [0, 1, 2, 3].map((i) => ({ share: i / 3, weight: i % 3 === 0 ? 1 / 8 : 3 / 8 }));
/** The weights of a quote's miss against the curvature, from a smooth fit to an exact one. */
const QUOTE_WEIGHTS = [30, 100, 300, 1e3, 1e4, 1e5];
const MAX_ITERATIONS = 60;

export interface SmileQuotes {
  time: number;
  /** Since the row before. */
  elapsed: number;
  moneyness: Vector;
  volatilities: Vector;
}

export interface Smile {
  /** The total variance that it adds to the row before. */
  added(k: number): Jet;
  /** By how much its volatility differs from each quote. */
  moves: Vector;
  largestMove: number;
  /** Where its density is negative, if no fit avoided that. */
  negativeAt?: number;
  /** Whether its density is positive, and it meets the quotes to within their rounding. */
  isSound: boolean;
}

/** The spot's density ÷ that of Black–Scholes at the same total variance, and the denominator of Dupire's formula. */
export function densityRatio(k: number, { value: w, slope, curvature }: Jet): number {
  // This is positive in any smile free of arbitrage (Fukasawa 2012), so its square keeps its sign.
  const stretch = 1 - (k * slope) / (2 * w);
  return stretch * Math.abs(stretch) - ((slope * slope) / 4) * (1 / w + 1 / 4) + curvature / 2;
}

/** a + factor·b */
export function jetSum(a: Jet, b: Jet, factor = 1): Jet {
  return {
    value: a.value + factor * b.value,
    slope: a.slope + factor * b.slope,
    curvature: a.curvature + factor * b.curvature,
  };
}

function exponential({ value, slope, curvature }: Jet): Jet {
  const size = exp(value);
  return { value: size, slope: size * slope, curvature: size * (curvature + slope * slope) };
}

/** `earlier` is the total variance of the row before. */
export function fitSmile(quotes: SmileQuotes, earlier: (k: number) => Jet): Smile {
  const fit = new SmileFit(quotes, earlier);
  const through = fit.throughQuotes();
  const meetsQuotes = ({ isSound, largestMove }: Smile): boolean => isSound && largestMove < UNMOVED;
  if (fit.isClearOfArbitrage(through) && meetsQuotes(fit.smileOf(through))) return fit.smileOf(through);

  let coefficients = fit.throughQuotes(QUOTE_WEIGHTS[0]);
  const smiles = QUOTE_WEIGHTS.map((weight) => fit.smileOf((coefficients = fit.minimise(coefficients, weight))));
  const closest = smiles[smiles.length - 1];
  if (meetsQuotes(closest)) return closest;
  // Quotes that must move are noisy. The closest fit would follow their noise to the edge of an arbitrage, so take the
  // smoothest that moves them about as far as rounding does.
  const sound = smiles.filter(({ isSound }) => isSound);
  return sound.find(({ largestMove }) => largestMove <= 0.6 * QUOTE_ROUNDING) ?? sound[0] ?? closest;
}

interface Sample {
  k: number;
  basis: Basis;
  earlier: Jet;
}

interface Target {
  /** The coefficient that is the spline's value at the quote. */
  first: number;
  earlier: number;
  added: number;
  /** d volatility ÷ d total variance. */
  sensitivity: number;
}

class SmileFit {
  private readonly knots: Vector;
  private readonly targets: Target[];
  private readonly samples: Sample[] = [];
  /** The terms of ∫ spline″², and in the wings of ∫ (spline′ ÷ length)², with k counted in standard deviations. */
  private readonly roughness: Omit<Residual, 'value'>[] = [];

  constructor(
    private readonly quotes: SmileQuotes,
    earlier: (k: number) => Jet,
  ) {
    const { time, elapsed, moneyness, volatilities } = quotes;
    const deviation = Math.min(...volatilities) * Math.sqrt(time);
    const [lowest, highest] = [moneyness[0], moneyness[moneyness.length - 1]];
    // Over this length a wing starts out about linear in the total variance, as in Lee's moment formula.
    const [left, right] = [lowest, highest].map((k) => Math.sqrt(k * k + 4 * deviation * deviation));
    const knots = (this.knots = [
      ...WING_KNOTS.map((distance) => lowest - distance * left).reverse(),
      ...moneyness.flatMap((k, j) => (j === 0 ? [k] : [(moneyness[j - 1] + k) / 2, k])),
      ...WING_KNOTS.map((distance) => highest + distance * right),
    ]);

    this.targets = volatilities.map((volatility, j) => {
      const [variance, before] = [volatility * volatility, earlier(moneyness[j]).value];
      const added = Math.max(variance * time - before, LEAST_ADDED_SHARE * variance * elapsed);
      return { first: 2 * (WING_KNOTS.length + 2 * j), earlier: before, added, sensitivity: 0.5 / (volatility * time) };
    });

    for (let interval = 0; interval < knots.length - 1; interval++) {
      const [from, to] = [knots[interval], knots[interval + 1]];
      const wingLength = to <= lowest ? left : from >= highest ? right : undefined;
      for (const { share, weight } of SAMPLES) {
        const [k, basis] = [from + share * (to - from), basisAt(knots, interval, share)];
        const scale = deviation * Math.sqrt(weight * (to - from) * deviation);
        this.samples.push({ k, basis, earlier: earlier(k) });
        this.roughness.push({ first: basis.first, gradient: basis.curvature.map((term) => scale * term) });
        if (wingLength)
          this.roughness.push({ first: basis.first, gradient: basis.slope.map((term) => (scale * term) / wingLength) });
      }
    }
  }

  /** The fit that ignores the density, which is linear. Without a weight it meets every quote. */
  throughQuotes(quoteWeight?: number): Vector {
    const misses = this.targets.map(({ first, added, sensitivity }) => {
      const weight = quoteWeight ? 1 + quoteWeight * sensitivity * added : 1e12;
      return { first, value: -weight * log(added), gradient: [weight] };
    });
    const start = zeros(2 * this.knots.length);
    return leastSquaresStep([...this.roughnessOf(start), ...misses], start.length);
  }

  /** Gauss–Newton, halving each step until it improves the fit. */
  minimise(start: Vector, quoteWeight: number): Vector {
    const residualsOf = (coefficients: Vector): Residual[] => [
      ...this.roughnessOf(coefficients),
      ...this.missesOf(coefficients, quoteWeight),
      ...this.shortfallsOf(coefficients, Math.max(quoteWeight, 300)),
    ];
    const costOf = (terms: Residual[]): number => sumOver(terms, ({ value }) => value * value);
    let [coefficients, residuals] = [start, residualsOf(start)];
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      const [step, cost] = [leastSquaresStep(residuals, start.length), costOf(residuals)];
      let length = 2;
      do {
        if ((length /= 2) < 1e-6) return coefficients;
        residuals = residualsOf(plus(coefficients, step, length));
      } while (!(costOf(residuals) < cost));
      coefficients = plus(coefficients, step, length);
      if (length === 1 && costOf(residuals) > cost * (1 - 1e-8)) break;
    }
    return coefficients;
  }

  isClearOfArbitrage(coefficients: Vector): boolean {
    return this.samples.every((sample) => densityAt(sample, coefficients) >= LEAST_DENSITY);
  }

  smileOf(coefficients: Vector): Smile {
    const { knots, targets, samples } = this;
    const { time, volatilities } = this.quotes;
    const moves = targets.map(
      ({ first, earlier }, j) => Math.sqrt((earlier + exp(coefficients[first])) / time) - volatilities[j],
    );
    const largestMove = Math.max(...moves.map(Math.abs));
    const negativeAt = samples.find((sample) => !(densityAt(sample, coefficients) > 0))?.k;
    const isSound = negativeAt === undefined && largestMove <= QUOTE_ROUNDING;
    return { added: (k) => exponential(splineAt(knots, coefficients, k)), moves, largestMove, negativeAt, isSound };
  }

  private roughnessOf(coefficients: Vector): Residual[] {
    return this.roughness.map(({ first, gradient }) => ({
      first,
      gradient,
      value: combined(gradient, first, coefficients),
    }));
  }

  private missesOf(coefficients: Vector, weight: number): Residual[] {
    return this.targets.map(({ first, added, sensitivity }) => {
      const fitted = exp(coefficients[first]);
      return { first, value: weight * sensitivity * (fitted - added), gradient: [weight * sensitivity * fitted] };
    });
  }

  /** Of the density, wherever it is below the least. */
  private shortfallsOf(coefficients: Vector, weight: number): Residual[] {
    return this.samples
      .filter((sample) => !(densityAt(sample, coefficients) >= LEAST_DENSITY))
      .map((sample) => ({
        first: sample.basis.first,
        value: weight * (densityAt(sample, coefficients) - LEAST_DENSITY),
        gradient: densityGradient(sample, coefficients).map((term) => weight * term),
      }));
  }
}

function densityAt({ k, basis, earlier }: Sample, coefficients: Vector): number {
  return densityRatio(k, jetSum(earlier, exponential(jetOf(basis, coefficients))));
}

/** By the chain rule, through the total variance's jet and then the spline's. */
function densityGradient({ k, basis, earlier }: Sample, coefficients: Vector): Vector {
  const spline = jetOf(basis, coefficients);
  const added = exponential(spline);
  const { value: w, slope } = jetSum(earlier, added);
  const stretch = Math.abs(1 - (k * slope) / (2 * w));
  const byVariance = (slope * (stretch * k + slope / 4)) / (w * w);
  const bySlope = -(stretch * k + slope / 2) / w - slope / 8;
  const bySplineValue = byVariance * added.value + bySlope * added.slope + added.curvature / 2;
  const bySplineSlope = bySlope * added.value + added.slope;
  return basis.value.map(
    (term, i) => bySplineValue * term + bySplineSlope * basis.slope[i] + (added.value / 2) * basis.curvature[i],
  );
}
