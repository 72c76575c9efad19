import { simd, type Column } from '@tailrun/kernels';

/** A running mean and variance. Blocks are centred and then merged (Chan et al.), so a large mean costs no digits. */
export class Moments {
  count = 0;
  mean = 0;
  private squaredDeviations = 0;
  private magnitudes = 0;

  add(value: number): void {
    this.merge(1, value, 0, Math.abs(value));
  }

  addColumn(count: number, values: Column): void {
    const mean = simd.sum(count, values) / count;
    this.merge(count, mean, simd.squaredDeviations(count, values, mean), simd.sumOfMagnitudes(count, values));
  }

  addZeros(count: number): void {
    if (count > 0) this.merge(count, 0, 0, 0);
  }

  absorb(other: Moments): void {
    this.merge(other.count, other.mean, other.squaredDeviations, other.magnitudes);
  }

  private merge(count: number, mean: number, squaredDeviations: number, magnitudes: number): void {
    const shift = mean - this.mean;
    const share = count / (this.count + count);
    this.squaredDeviations += squaredDeviations + shift * shift * this.count * share;
    this.mean += shift * share;
    this.magnitudes += magnitudes;
    this.count += count;
  }

  get variance(): number {
    return this.count > 1 ? this.squaredDeviations / (this.count - 1) : 0;
  }

  get degreesOfFreedom(): number {
    return this.count - 1;
  }

  /** Of the mean. */
  get stdError(): number {
    return Math.sqrt(this.variance / this.count);
  }

  /** (Σ|x|)² ÷ Σx²: how many equal values would carry the mean as evenly as these do, however much they cancel. */
  get effectiveCount(): number {
    const squares = this.squaredDeviations + this.count * this.mean * this.mean;
    return squares === 0 ? 0 : (this.magnitudes * this.magnitudes) / squares;
  }
}
