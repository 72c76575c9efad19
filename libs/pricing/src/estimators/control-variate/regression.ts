import { simd, type Column } from '@tailrun/kernels';
import { plus, zeros, type Vector } from '../../vectors';

/** A control that differs from 0 on fewer paths has too uncertain a coefficient. The same goes for the payoff. */
const FEWEST_HITS = 30;
/** The share of a variance below which what is left unexplained is only rounding. */
const NEGLIGIBLE = 1e-9;

/**
 * The least-squares coefficients of the payoffs on the controls, by Gram and Schmidt. It overwrites both.
 * A control that adds nothing to the earlier ones gets 0. So does one that would explain the payoffs wholly: it would
 * turn the run into a closed form, or hide the rare paths on which the two differ behind an error of 0.
 */
export function fitCoefficients(count: number, payoffs: Column, controls: readonly Column[]): Vector {
  let coefficients = zeros(controls.length);
  if (simd.countNonZero(count, payoffs) < FEWEST_HITS) return coefficients;
  const payoffSquares = centre(count, payoffs);
  let unexplained = payoffSquares;

  /** Orthogonal columns, each with the multiples of the controls that make it up. */
  const basis: { values: Column; squares: number; parts: Vector }[] = [];
  for (const [index, values] of controls.entries()) {
    if (simd.countNonZero(count, values) < FEWEST_HITS) continue;
    const ownSquares = centre(count, values);
    let parts: Vector = zeros(controls.length).with(index, 1);
    for (const earlier of basis) {
      const overlap = simd.dot(count, values, earlier.values) / earlier.squares;
      simd.addScaled(count, values, earlier.values, -overlap);
      parts = plus(parts, earlier.parts, -overlap);
    }
    const squares = simd.dot(count, values, values);
    if (!(squares > NEGLIGIBLE * ownSquares)) continue;

    const slope = simd.dot(count, payoffs, values) / squares;
    const left = unexplained - slope * slope * squares;
    if (!(left > NEGLIGIBLE * payoffSquares)) continue;
    unexplained = left;
    coefficients = plus(coefficients, parts, slope);
    basis.push({ values, squares, parts });
  }
  return coefficients;
}

/** Subtracts the mean, and returns the sum of squares. That is 0 if the values differ by rounding alone. */
function centre(count: number, values: Column): number {
  const mean = simd.sum(count, values) / count;
  const varies = simd.largest(count, values) - simd.smallest(count, values) > NEGLIGIBLE * Math.abs(mean);
  simd.affine(count, values, values, varies ? 1 : 0, varies ? -mean : 0);
  return simd.dot(count, values, values);
}
