// Which axis of a sweep runs along x, which gives the series, and where the others are held.
import { nameOf, type PointResult } from '@tailrun/documents';
import { positionOn, type Axis } from './axes';

/** As many as colours and symbols can tell apart. */
export const SERIES_LIMIT = 10;

/** What the reader chose: `x`, `series`, and under each axis's key the position at which it is held. */
export type Choices = Readonly<Record<string, string | undefined>>;

export interface Layout {
  x: Axis;
  series: Axis | undefined;
  /** The other axes, each held at one of its values. */
  held: { axis: Axis; position: number }[];
}

export function canBeSeries({ labels }: Axis): boolean {
  return labels.length <= SERIES_LIMIT;
}

/** By default the longest numeric axis runs along x, and each estimator is a series. Needs one axis at least. */
export function chooseLayout(axes: readonly Axis[], choices: Choices): Layout {
  const x = axes.find(({ key }) => key === choices.x) ?? axes.toSorted(bySuitabilityForX)[0];
  const others = axes.filter((axis) => axis !== x);
  const candidates = choices.series === 'none' ? [] : others.filter(canBeSeries);
  const series =
    candidates.find(({ key }) => key === choices.series) ??
    candidates.find(({ variesEstimatorType }) => variesEstimatorType) ??
    candidates.at(-1);
  const held = others
    .filter((axis) => axis !== series)
    .map((axis) => {
      const position = Number(choices[axis.key]);
      return { axis, position: position in axis.labels ? position : 0 };
    });
  return { x, series, held };
}

function bySuitabilityForX(a: Axis, b: Axis): number {
  return (
    Number(a.variesEstimatorType) - Number(b.variesEstimatorType) ||
    Number(b.line !== null) - Number(a.line !== null) ||
    b.labels.length - a.labels.length
  );
}

export function slice(points: readonly PointResult[], held: Layout['held']): PointResult[] {
  return points.filter((point) => held.every(({ axis, position }) => positionOn(axis, point) === position));
}

export interface Series {
  label: string;
  points: PointResult[];
}

/** One for each value of the series axis or, without one, for each estimator. */
export function splitIntoSeries(points: readonly PointResult[], axis: Axis | undefined): Series[] {
  if (axis) {
    return axis.labels.map((label, position) => ({ label, points: slice(points, [{ axis, position }]) }));
  }
  const types = new Set(points.map(({ estimator }) => nameOf(estimator)));
  return [...types].map((label) => ({ label, points: points.filter(({ estimator }) => nameOf(estimator) === label) }));
}
