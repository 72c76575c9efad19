// The figure of one measure against one axis, with its title, caption and legend.
import type { PointResult } from '@tailrun/documents';
import type { Axis } from '../sweep/axes';
import { slice, splitIntoSeries, type Layout } from '../sweep/layout';
import { describePoint, type Measure } from '../sweep/measures';
import { DOUBT } from '../tables/doubt';
import type { Figure, LegendEntry } from './figure';
import { measuredScaleType, type ScaleType } from './scales';
import { referenceLegend, seriesLegend } from './series';
import { isInDoubt, isJoined, sweepDrawing, type Drawn } from './sweep-drawing';

export interface Sweep extends Drawn {
  /** What the series' labels are values of, unless they name estimators. */
  seriesTitle?: string;
  held: Layout['held'];
}

export function sweepOf(points: readonly PointResult[], axes: readonly Axis[], layout: Layout, subject: string): Sweep {
  const { x, series, held } = layout;
  return {
    axis: x,
    series: splitIntoSeries(slice(points, held), series),
    seriesTitle: series?.variesEstimatorType ? undefined : series?.title,
    held,
    describe: (point) => describePoint(point, axes, subject),
  };
}

/** The sweep at one value of its own axis. */
export function heldAt(sweep: Sweep, position: number): Sweep {
  const place = { axis: sweep.axis, position };
  const series = sweep.series.map(({ label, points }) => ({ label, points: slice(points, [place]) }));
  return { ...sweep, series, held: [place, ...sweep.held] };
}

export function legendOf({ series, seriesTitle }: Sweep, isJoined: boolean): LegendEntry[] {
  const title = seriesTitle === undefined ? [] : [{ label: seriesTitle }];
  return [
    ...title,
    ...seriesLegend(
      series.map(({ label }) => label),
      { isJoined },
    ),
  ];
}

/** A figure may leave the page that shows where the other axes are held, so its caption says so. */
export function captionOf({ held }: Pick<Sweep, 'held'>, sentences: readonly (string | false | undefined)[]): string {
  const places = held.map(({ axis, position }) => `${axis.title} = ${axis.labels[position]}`);
  return [places.length > 0 && `At ${places.join(' and ')}.`, ...sentences].filter(Boolean).join(' ');
}

/** Nothing, unless a point has the measure. The scale is the wanted one if the values allow. */
export function sweepFigure(
  sweep: Sweep,
  measure: Measure,
  wanted?: ScaleType,
): (Figure & { scale: ScaleType }) | null {
  const points = sweep.series.flatMap((one) => one.points);
  const values = points.flatMap((point) => measure.value(point) ?? []);
  if (values.length === 0) return null;
  const usual = measure.isShare ? 'linear' : measuredScaleType(values);
  const scale = values.some((value) => value > 0) ? (wanted ?? usual) : 'linear';
  const isOffScale = scale === 'log' && values.some((value) => value <= 0);
  const hasTarget = !measure.isShare && points.some((point) => measure.target?.(point) !== undefined);
  return {
    title: measure.heading ?? measure.title,
    caption: captionOf(sweep, [
      measure.meaning,
      isOffScale && 'An arrow on the floor is a value of zero or less.',
      points.some((point) => isInDoubt(point, measure)) && `${DOUBT} is not to be trusted.`,
    ]),
    legend: [...legendOf(sweep, isJoined(sweep.axis, measure)), ...(hasTarget ? [referenceLegend('reference')] : [])],
    drawing: sweepDrawing(sweep, measure, scale),
    scale,
  };
}
