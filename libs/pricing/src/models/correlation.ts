import { issueAt, type PointIssue } from '../errors';

/** A matrix, or one number for every pair. */
export type Correlation = number | number[][];

/** Rounding in a singular matrix leaves pivots of about this size, of either sign. */
const PIVOT_TOLERANCE = 1e-10;

function entry(correlation: Correlation, row: number, column: number): number {
  if (typeof correlation !== 'number') return correlation[row][column];
  return row === column ? 1 : correlation;
}

/**
 * Cholesky's factor: row i holds asset i's loadings on the first i + 1 drivers. An asset that the earlier ones
 * determine has no driver of its own. Where the matrix is impossible, it stops short at the first asset that shows it.
 */
export function loadingsOf(correlation: Correlation, assets: number): number[][] {
  const loadings: number[][] = [];
  for (let asset = 0; asset < assets; asset++) {
    const row: number[] = [];
    for (const [other, otherRow] of loadings.entries()) {
      const unexplained = row.reduce(
        (rest, loading, k) => rest - loading * otherRow[k],
        entry(correlation, asset, other),
      );
      const pivot = otherRow[other];
      if (pivot === 0 && unexplained * unexplained > PIVOT_TOLERANCE) return loadings;
      row.push(pivot === 0 ? 0 : unexplained / pivot);
    }
    const ownVariance = row.reduce((rest, loading) => rest - loading * loading, 1);
    if (ownVariance < -PIVOT_TOLERANCE) return loadings;
    loadings.push([...row, ownVariance > PIVOT_TOLERANCE ? Math.sqrt(ownVariance) : 0]);
  }
  return loadings;
}

export function checkCorrelation(correlation: Correlation, assets: number): PointIssue[] {
  const issues = typeof correlation === 'number' ? [] : checkShape(correlation, assets);
  if (issues.length > 0) return issues;

  const possible = loadingsOf(correlation, assets).length;
  if (possible === assets) return [];
  const cause =
    typeof correlation === 'number'
      ? `${assets} assets cannot all have a correlation below −1/${assets - 1} with each other`
      : `the correlations among the first ${possible + 1} assets contradict each other`;
  return issueAt('correlation', `is impossible (not positive semi-definite): ${cause}`);
}

function checkShape(matrix: number[][], assets: number): PointIssue[] {
  if (matrix.length !== assets || matrix.some((row) => row.length !== assets)) {
    return issueAt(
      'correlation',
      `must be a ${assets} × ${assets} matrix, as there are ${assets} spots, or one number`,
    );
  }
  return matrix.flatMap((row, i) =>
    row.flatMap((value, j) => {
      const path = ['correlation', i, j];
      if (i === j && value !== 1) return [{ path, message: `must be 1, as it is on the diagonal, not ${value}` }];
      if (j < i && Math.abs(value - matrix[j][i]) > 1e-12) {
        return [{ path, message: `is ${value} but its mirror image is ${matrix[j][i]}: the matrix must be symmetric` }];
      }
      return [];
    }),
  );
}
