// One measure against one axis. A numeric axis runs across the page, and one of labels runs down it.
import { areaY, axisY, dot, line, link, tickX, type Markish, type PlotOptions } from '@observablehq/plot';
import type { PointResult } from '@tailrun/documents';
import type { Drawing } from '../plots/figure';
import {
  AXIS,
  bottomAxis,
  CHARACTER_WIDTH,
  framed,
  INK,
  MARGINS,
  plotHeight,
  seriesColour,
  seriesSymbol,
  shorten,
  ticksAcross,
  tips,
  widthOf,
} from '../plots/frame';
import { inPercent, paddedDomain, scaleOver, sweptScale, type Scale, type ScaleType } from '../plots/scales';
import { positionOn, type Axis, type Series } from './axes';
import type { Measure } from './measures';

/** Beyond this many points in a series, dots and whiskers merge, and a line in a band reads better. */
const MOST_DOTS = 60;
/** An axis of more labels than this is drawn against their positions. */
const MOST_ROWS = 40;

export interface Sweep {
  axis: Axis;
  series: readonly Series[];
  describe(point: PointResult): string;
}

export interface Mark {
  point: PointResult;
  /** On the swept axis. */
  at: number;
  value: number;
  low: number;
  high: number;
  /** A logarithmic scale has no place for a value that is not positive, so it lies on the floor. */
  isOffScale: boolean;
}

interface Target {
  at: number;
  value: number;
}

export function sweepDrawing({ axis, series, describe }: Sweep, measure: Measure, type: ScaleType): Drawing {
  const coordinates = axis.line?.coordinates ?? axis.labels.map((_, position) => position);
  const at = (point: PointResult): number => coordinates[positionOn(axis, point)];
  const inRows = !axis.line && axis.labels.length <= MOST_ROWS;
  const points = series.flatMap((one) => one.points);

  return (width) => {
    const scale = measureScale(points, measure, type, inRows ? ticksAcross(0.7 * width) : undefined);
    const marks = series.map((one) => marksOf(one.points, at, measure, scale));
    const targets = targetsOf(series, at, measure, scale);
    const title = ({ point }: Mark): string => describe(point);
    if (inRows) return rowPlot(width, axis, scale, marks, targets, title);

    const label = axis.line?.title ?? `position in the sweep of ${axis.title}`;
    const x = sweptScale(coordinates, label, ticksAcross(width));
    // Beside a sloping line of targets, a mark that is moved sideways would seem to miss it.
    const isSpread = measure.interval && new Set(targets.flat().map(({ value }) => value)).size <= 1;
    return framed(width, x, scale, [
      targets.map((curve) => line(curve, { x: 'at', y: 'value', stroke: INK, strokeWidth: 1, strokeDasharray: '4 3' })),
      marks.map((own, index) =>
        curveMarks(own, index, isSpread ? spread(index, series.length, 4) : 0, !measure.isShare),
      ),
      tips(marks.flat(), { x: 'at', y: 'value' }, title),
    ]);
  };
}

function measureScale(points: readonly PointResult[], measure: Measure, type: ScaleType, tickCount?: number): Scale {
  const values = points.flatMap((point) => {
    const value = measure.value(point);
    const bounds = value === null ? [] : [value, ...(measure.interval?.(point) ?? [])];
    // On a logarithmic scale an interval that nearly reaches zero would take up most of the room.
    const shown = type === 'log' ? bounds.filter((bound) => bound >= bounds[0] / 10) : bounds;
    return [...shown, measure.target?.(point) ?? NaN].filter(Number.isFinite);
  });
  const [low, high] = paddedDomain(type, values);
  const floor = type === 'linear' && measure.fromZero ? 0 : low;
  const scale = scaleOver(type, [floor, high], measure.title, tickCount);
  return measure.isShare ? inPercent(scale) : scale;
}

function marksOf(
  points: readonly PointResult[],
  at: (point: PointResult) => number,
  measure: Measure,
  { domain: [floor] }: Scale,
): Mark[] {
  return points
    .flatMap((point) => {
      const value = measure.value(point);
      if (value === null) return [];
      const [low, high] = (measure.interval?.(point) ?? [value, value]).map((bound) => Math.max(floor, bound));
      return { point, at: at(point), value: Math.max(floor, value), low, high, isOffScale: value < floor };
    })
    .sort((a, b) => a.at - b.at);
}

/** Series that differ only in their estimator share one curve of targets, which is drawn once. */
function targetsOf(
  series: readonly Series[],
  at: (point: PointResult) => number,
  measure: Measure,
  { domain: [floor] }: Scale,
): Target[][] {
  const curves = series.map(({ points }) =>
    points
      .map((point) => ({ at: at(point), value: measure.target?.(point) ?? NaN }))
      .filter(({ value }) => value >= floor)
      .sort((a, b) => a.at - b.at),
  );
  return [...new Map(curves.map((curve) => [JSON.stringify(curve), curve])).values()];
}

/** Sets series a few pixels apart, so that intervals which agree do not hide each other. */
function spread(index: number, count: number, pixels: number): number {
  return (index - (count - 1) / 2) * pixels;
}

function curveMarks(marks: readonly Mark[], index: number, dx: number, isJoined: boolean): Markish[] {
  const colour = seriesColour(index);
  const y = ({ isOffScale, value }: Mark): number => (isOffScale ? NaN : value);
  if (marks.length > MOST_DOTS) {
    return [
      areaY(marks, { x: 'at', y1: 'low', y2: 'high', fill: colour, fillOpacity: 0.22 }),
      line(marks, { x: 'at', y, stroke: colour, strokeWidth: 1.25 }),
      dots(
        marks.filter(({ isOffScale }) => isOffScale),
        index,
        { x: 'at', y: 'value' },
      ),
    ];
  }
  return [
    isJoined ? line(marks, { x: 'at', y, dx, stroke: colour, strokeWidth: 1.25, strokeOpacity: 0.55 }) : null,
    link(marks, { x: 'at', y1: 'low', y2: 'high', dx, stroke: colour, strokeWidth: 1.5 }),
    dots(marks, index, { x: 'at', y: 'value', dx }),
  ];
}

function dots(
  marks: readonly Mark[],
  index: number,
  position: { x: string; y: string; dx?: number; dy?: number },
): Markish[] {
  const shape = { ...position, symbol: seriesSymbol(index), r: 3.2 };
  return [
    dot(
      marks.filter(({ isOffScale }) => !isOffScale),
      { ...shape, fill: seriesColour(index) },
    ),
    dot(
      marks.filter(({ isOffScale }) => isOffScale),
      { ...shape, stroke: seriesColour(index), strokeWidth: 1.25 },
    ),
  ];
}

function rowPlot(
  width: number,
  { labels }: Axis,
  scale: Scale,
  marks: readonly Mark[][],
  targets: readonly Target[][],
  title: (mark: Mark) => string,
): PlotOptions {
  const shortLabels = labels.map((label) => shorten(label, Math.floor((0.42 * width) / CHARACTER_WIDTH)));
  const rows = marks.flat().map(({ at }) => at);
  const sharingARow = new Set(rows).size < rows.length ? marks.length : 1;
  const rowHeight = Math.max(24, 7 * sharingARow + 12);
  const dy = (index: number): number => (sharingARow > 1 ? spread(index, marks.length, 7) : 0);
  return {
    ...MARGINS,
    marginTop: 8,
    marginLeft: widthOf(shortLabels) + 14,
    height: Math.max(plotHeight(width), labels.length * rowHeight + 48),
    x: { type: scale.type, domain: scale.domain },
    y: { type: 'band', domain: labels.map((_, position) => position), padding: 0 },
    marks: [
      bottomAxis(scale),
      axisY({
        ...AXIS,
        label: null,
        tickFormat: (position: number) => shortLabels[position],
        title: (position: number) => labels[position],
      }),
      tickX(targets.flat(), { x: 'value', y: 'at', stroke: INK, strokeDasharray: '4 3' }),
      marks.map((own, index) => [
        link(own, { y: 'at', x1: 'low', x2: 'high', dy: dy(index), stroke: seriesColour(index), strokeWidth: 1.5 }),
        dots(own, index, { x: 'value', y: 'at', dy: dy(index) }),
      ]),
      tips(marks.flat(), { x: 'value', y: 'at' }, title),
    ],
  };
}
