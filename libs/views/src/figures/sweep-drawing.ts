// Draws one measure against one axis. A numeric axis runs across the page, and one of labels runs down it.
import { areaY, axisY, line, link, text, tickX, type Markish, type PlotOptions } from '@observablehq/plot';
import { doubtsAbout, type PointResult } from '@tailrun/documents';
import { positionOn, type Axis } from '../sweep/axes';
import type { Series } from '../sweep/layout';
import type { Measure } from '../sweep/measures';
import { DOUBT } from '../tables/doubt';
import type { Drawing } from './figure';
import { AXIS, bottomAxis, framed, MARGINS, plotHeight, rightMargin, ticksAcross, tips } from './frame';
import { inPercent, paddedDomain, scaleOver, sweptScale, type Scale, type ScaleType } from './scales';
import { REFERENCE_STYLE, seriesColour, seriesDots, seriesLine } from './series';
import { heightOf, widthOf, wrap } from './text';

/** Beyond this many points in a series, dots and whiskers merge, and a line in a band reads better. */
const MOST_DOTS = 60;
/** An axis of more labels than this is drawn against their positions. */
const MOST_ROWS = 40;

export interface Drawn {
  axis: Axis;
  series: readonly Series[];
  describe(point: PointResult): string;
}

interface Mark {
  point: PointResult;
  /** On the swept axis. */
  at: number;
  value: number;
  low: number;
  high: number;
  /** A logarithmic scale has no place for a value that is not positive, so it lies on the floor. */
  isOffScale: boolean;
  isInDoubt: boolean;
}

interface Target {
  at: number;
  value: number;
}

/** A point with no hits shows that by itself. */
export function isInDoubt(point: PointResult, { value, output }: Measure): boolean {
  return point.stdError !== null && value(point) !== null && doubtsAbout(point, output).length > 0;
}

/** A line between marks says that there are values between theirs. Distances from the reference are only noise. */
export function isJoined({ line }: Axis, { isShare }: Measure): boolean {
  return line !== null && !isShare;
}

export function sweepDrawing({ axis, series, describe }: Drawn, measure: Measure, type: ScaleType): Drawing {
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
    // Marks on a line stay where they belong: moved sideways, equal values would look like parallel curves.
    const dx = (index: number): number => (measure.isShare ? spread(index, series.length, 5) : 0);
    return framed(width, x, scale, [
      targets.map((curve) => line(curve, { x: 'at', y: 'value', ...REFERENCE_STYLE })),
      marks.map((own, index) => curveMarks(own, index, dx(index), isJoined(axis, measure))),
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
      const flags = { isOffScale: value < floor, isInDoubt: isInDoubt(point, measure) };
      return { point, at: at(point), value: Math.max(floor, value), low, high, ...flags };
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
  const position = { x: 'at', y: 'value', dx };
  if (marks.length > MOST_DOTS) {
    const everyFew = Math.ceil(marks.length / 8);
    return [
      areaY(marks, { x: 'at', y1: 'low', y2: 'high', fill: colour, fillOpacity: 0.22 }),
      seriesLine(marks, index, { x: 'at', y }),
      dots(
        marks.filter(({ isOffScale }, rank) => isOffScale || (rank + index) % everyFew === 0),
        index,
        position,
      ),
    ];
  }
  return [
    isJoined ? seriesLine(marks, index, { x: 'at', y }) : null,
    link(marks, { x: 'at', y1: 'low', y2: 'high', dx, stroke: colour, strokeWidth: 1.25 }),
    dots(marks, index, position),
  ];
}

function dots(
  marks: readonly Mark[],
  index: number,
  position: { x: string; y: string; dx?: number; dy?: number },
): Markish[] {
  const offScale = marks.filter(({ isOffScale }) => isOffScale);
  const arrow = position.x === 'value' ? { text: () => '←', dx: 9 } : { text: () => '↓', dy: -11 };
  return [
    seriesDots(marks, index, position),
    text(
      marks.filter((mark) => mark.isInDoubt),
      {
        ...position,
        text: () => DOUBT,
        dx: (position.dx ?? 0) + 8,
        dy: (position.dy ?? 0) - 6,
        fill: seriesColour(index),
      },
    ),
    text(offScale, { ...position, ...arrow, fill: seriesColour(index), fontSize: 14 }),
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
  const wrapped = labels.map((label) => wrap(label, 0.38 * width, 4));
  const marginLeft = widthOf(wrapped) + 14;
  const rows = marks.flat().map(({ at }) => at);
  const sharingARow = new Set(rows).size < rows.length ? marks.length : 1;
  const rowHeight = Math.max(heightOf(wrapped) + 11, 8 * sharingARow + 12);
  const dy = (index: number): number => (sharingARow > 1 ? spread(index, marks.length, 8) : 0);
  return {
    ...MARGINS,
    marginTop: 8,
    marginLeft,
    marginRight: rightMargin(scale),
    height: Math.max(labels.length > 1 ? plotHeight(width) : 0, labels.length * rowHeight + 48),
    x: { type: scale.type, domain: scale.domain },
    y: { type: 'band', domain: labels.map((_, position) => position), padding: 0 },
    marks: [
      bottomAxis(scale, width - marginLeft),
      axisY({
        ...AXIS,
        label: null,
        lineHeight: 1.15,
        tickFormat: (position: number) => wrapped[position],
        title: (position: number) => labels[position],
      }),
      tickX(targets.flat(), { x: 'value', y: 'at', ...REFERENCE_STYLE }),
      marks.map((own, index) => [
        link(own, { y: 'at', x1: 'low', x2: 'high', dy: dy(index), stroke: seriesColour(index), strokeWidth: 1.5 }),
        dots(own, index, { x: 'value', y: 'at', dy: dy(index) }),
      ]),
      tips(marks.flat(), { x: 'value', y: 'at' }, title),
    ],
  };
}
