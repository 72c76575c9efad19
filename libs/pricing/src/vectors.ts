export type Vector = readonly number[];

export function dot(a: Vector, b: Vector): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function sumOf(vector: Vector): number {
  return vector.reduce((sum, value) => sum + value, 0);
}

export function sumOver<Item>(items: readonly Item[], term: (item: Item) => number): number {
  return items.reduce((sum, item) => sum + term(item), 0);
}

export function sumOfSquares(vector: Vector): number {
  return dot(vector, vector);
}

export function lengthOf(vector: Vector): number {
  return Math.sqrt(sumOfSquares(vector));
}

export function scaled(vector: Vector, factor: number): Vector {
  return vector.map((value) => factor * value);
}

/** a + factor·b */
export function plus(a: Vector, b: Vector, factor = 1): Vector {
  return a.map((value, i) => value + factor * b[i]);
}

/** The sum of one vector or more. */
export function total(vectors: readonly Vector[]): Vector {
  return vectors.reduce((sum, vector) => plus(sum, vector));
}

export function unit(vector: Vector): Vector {
  return scaled(vector, 1 / lengthOf(vector));
}

export function zeros(dimensions: number): Vector {
  return new Array<number>(dimensions).fill(0);
}

/** Consecutive pieces of the same length. */
export function chunks<Item>(vector: readonly Item[], length: number): Item[][] {
  return Array.from({ length: vector.length / length }, (_, i) => vector.slice(i * length, (i + 1) * length));
}

export function axes(dimensions: number): Vector[] {
  return zeros(dimensions).map((_, axis) => zeros(dimensions).with(axis, 1));
}

/** How many of the first indices pass a test that none passes after one has failed. By bisection. */
export function countWhile(length: number, passes: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
