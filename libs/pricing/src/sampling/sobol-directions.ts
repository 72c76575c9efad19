import { indices } from '@tailrun/kernels';

const DIGITS = 32;

/** From the second dimension on: a primitive polynomial's inner coefficients, and Joe and Kuo's (2008) initial numbers. */
// prettier-ignore
const DIMENSIONS: [coefficients: number, initial: number[]][] = [
  [0, [1]], [1, [1, 3]], [1, [1, 3, 1]], [2, [1, 1, 1]], [1, [1, 1, 3, 3]], [4, [1, 3, 5, 13]],
  [2, [1, 1, 5, 5, 17]], [4, [1, 1, 5, 5, 5]], [7, [1, 1, 7, 11, 19]], [11, [1, 1, 5, 1, 1]],
  [13, [1, 1, 1, 3, 11]], [14, [1, 3, 5, 5, 31]], [1, [1, 3, 3, 9, 7, 49]], [13, [1, 1, 1, 15, 21, 21]],
  [16, [1, 3, 1, 13, 27, 49]],
];

export const SOBOL_DIMENSIONS = DIMENSIONS.length + 1;

/** The direction numbers of one coordinate of Sobol's sequence, as 32-bit fractions. */
export function sobolDirections(dimension: number): Int32Array {
  const directions = indices(DIGITS);
  const [coefficients, initial] = DIMENSIONS[dimension - 1] ?? [0, new Array<number>(DIGITS).fill(1)];
  const degree = initial.length;
  for (const [digit, number] of initial.entries()) directions[digit] = number << (DIGITS - 1 - digit);
  for (let digit = degree; digit < DIGITS; digit++) {
    directions[digit] = directions[digit - degree] ^ (directions[digit - degree] >>> degree);
    for (let back = 1; back < degree; back++) {
      if ((coefficients >> (degree - 1 - back)) & 1) directions[digit] ^= directions[digit - back];
    }
  }
  return directions;
}
