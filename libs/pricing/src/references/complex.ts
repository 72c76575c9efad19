import { atan2, cos, exp, log, sin } from '@tailrun/kernels';

export class Complex {
  constructor(
    readonly re: number,
    readonly im = 0,
  ) {}

  plus(other: Complex): Complex {
    return new Complex(this.re + other.re, this.im + other.im);
  }

  minus(other: Complex): Complex {
    return new Complex(this.re - other.re, this.im - other.im);
  }

  times({ re, im }: Complex): Complex {
    return new Complex(this.re * re - this.im * im, this.re * im + this.im * re);
  }

  over({ re, im }: Complex): Complex {
    const norm = re * re + im * im;
    return new Complex((this.re * re + this.im * im) / norm, (this.im * re - this.re * im) / norm);
  }

  /** `factor` · this + `offset`. */
  scaled(factor: number, offset = 0): Complex {
    return new Complex(factor * this.re + offset, factor * this.im);
  }

  abs(): number {
    return Math.sqrt(this.re * this.re + this.im * this.im);
  }

  exp(): Complex {
    const size = exp(this.re);
    return new Complex(size * cos(this.im), size * sin(this.im));
  }

  /** The principal logarithm. */
  log(): Complex {
    return new Complex(log(this.abs()), atan2(this.im, this.re));
  }

  /** The root whose real part is not negative. */
  sqrt(): Complex {
    const larger = Math.sqrt((this.abs() + Math.abs(this.re)) / 2);
    if (larger === 0) return this;
    const smaller = this.im / (2 * larger);
    return this.re >= 0 ? new Complex(larger, smaller) : new Complex(Math.abs(smaller), this.im < 0 ? -larger : larger);
  }
}

const ONE = new Complex(1);

/** Below this size the direct forms lose digits, and a series of this many terms loses none. */
const SMALL = 0.1;
const SERIES_TERMS = 16;

/** (1 − e⁻ᶻ) / z, also at and near 0. */
export function meanDecay(z: Complex): Complex {
  if (z.abs() >= SMALL) return ONE.minus(z.scaled(-1).exp()).over(z);
  let series = ONE;
  for (let n = SERIES_TERMS; n > 1; n--) series = z.times(series).scaled(-1 / n, 1);
  return series;
}

/** log(1 + z) / z, also at and near 0. */
export function logRatio(z: Complex): Complex {
  if (z.abs() >= SMALL) return ONE.plus(z).log().over(z);
  let series = new Complex(0);
  for (let n = SERIES_TERMS; n > 0; n--) series = z.times(series).scaled(-1, 1 / n);
  return series;
}
