export interface Moments {
  mean: number;
  /** The sample standard deviation; null for a single value. */
  deviation: number | null;
}

type Values = readonly number[] | Float64Array;

/** Values that agree to this share of their size differ by rounding alone. */
export const ROUNDING = 1e-12;

/** Sums offsets from the first value, so that identical values have exactly their own mean. */
export function meanOf(values: Values): number {
  const first = values[0];
  let offset = 0;
  for (const value of values) offset += (value - first) / values.length;
  return first + offset;
}

/** The Euclidean distance of the values from a centre, scaled so that tiny prices do not underflow when squared. */
export function distanceFrom(centre: number, values: Values): number {
  let scale = 0;
  for (const value of values) scale = Math.max(scale, Math.abs(value - centre));
  if (scale === 0) return 0;
  let squares = 0;
  for (const value of values) {
    const scaled = (value - centre) / scale;
    squares += scaled * scaled;
  }
  return scale * Math.sqrt(squares);
}

/** Of one value or more. */
export function momentsOf(values: Values): Moments {
  const mean = meanOf(values);
  return { mean, deviation: values.length < 2 ? null : distanceFrom(mean, values) / Math.sqrt(values.length - 1) };
}

/** Interpolates between the two nearest of the sorted values. */
export function quantileOf(sorted: ArrayLike<number>, probability: number): number {
  const position = probability * (sorted.length - 1);
  const below = sorted[Math.floor(position)];
  return below + (position - Math.floor(position)) * (sorted[Math.ceil(position)] - below);
}

export function sumOf(values: Values): number {
  let sum = 0;
  for (const value of values) sum += value;
  return sum;
}

export function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

/** `value` as a share of the size of `whole`, where that is defined. */
export function relativeTo(whole: number | null, value: number | null): number | null {
  return whole === null || value === null ? null : finiteOrNull(value / Math.abs(whole));
}
