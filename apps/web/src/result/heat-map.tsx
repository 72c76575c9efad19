import { cell, scale as plotScale, text, type ScaleOptions } from '@observablehq/plot';
import { formatNumber, type PointResult } from '@tailrun/documents';
import { useMemo, type ReactNode } from 'react';
import { Figure, type Drawing } from '../plots/figure';
import { AXIS, BOTTOM_AXIS, CHARACTER_WIDTH, MARGINS, shorten, tips, widthOf } from '../plots/frame';
import { extent, measuredScaleType } from '../plots/scales';
import { Select } from '../ui/fields';
import { positionOn, slice, type Axis, type Layout } from './axes';
import { HEAT_MEASURES, type Measure } from './measures';
import type { PlotsProps } from './plots';

const MOST_CELLS = 20_000;

interface Cell {
  point: PointResult;
  column: number;
  row: number;
  value: number | null;
}

interface HeatMapProps extends Pick<PlotsProps, 'points' | 'choices' | 'onChoose'> {
  layout: Layout;
  describe(point: PointResult): string;
  onPick(datum: { point: PointResult }): void;
}

/** The x axis against another, with any further axes held. */
export function HeatMap({ points, layout, choices, onChoose, describe, onPick }: HeatMapProps): ReactNode {
  const { x, series, held } = layout;
  const candidates = [...held.map(({ axis }) => axis), ...(series ? [series] : [])];
  const y =
    candidates.find(({ key }) => key === choices.y) ??
    candidates.find((axis) => !axis.variesEstimatorType) ??
    candidates[0];
  const seriesAt = series && Number(choices[series.key]) in series.labels ? Number(choices[series.key]) : 0;
  // Estimators agree on the price, and differ in the error.
  const usual = y.variesEstimatorType ? 'workVariance' : 'price';
  const measureName = Object.keys(HEAT_MEASURES).find((name) => name === choices.colour) ?? usual;

  const { drawing, colours } = useMemo(() => {
    const others = [...held, ...(series ? [{ axis: series, position: seriesAt }] : [])].filter(
      ({ axis }) => axis !== y,
    );
    const measure = HEAT_MEASURES[measureName];
    const cells = cellsOf(slice(points, others), x, y, measure);
    const colours = colourScale(cells);
    const title = ({ point, value }: Cell): string =>
      describe(point) + (['price', 'cv'].includes(measureName) ? '' : `\n${measure.title}: ${formatNumber(value)}`);
    return { colours, drawing: heatDrawing(cells, x, y, colours, title) };
  }, [points, x, y, series, held, seriesAt, measureName, describe]);

  const controls = (
    <div className="controls">
      <Select
        label="Colour"
        value={measureName}
        options={Object.entries(HEAT_MEASURES).map(([name, { title }]) => [name, title])}
        onChange={(colour) => onChoose({ colour })}
      />
      {candidates.length > 1 && (
        <Select
          label="Rows"
          value={y.key}
          options={candidates.map(({ key, title }) => [key, title])}
          onChange={(key) => onChoose({ y: key })}
        />
      )}
      {series && series !== y && <HeldAxis axis={series} position={seriesAt} onChoose={onChoose} />}
    </div>
  );
  const stride = strideOf(x, y);
  const caption = `A grey cell has no value, or is zero on a logarithmic scale.${stride > 1 ? ` One value in ${stride} of each long axis is drawn.` : ''}`;
  return (
    <Figure
      wide
      title="Heat map"
      controls={controls}
      legend={<ColourBar colours={colours} />}
      drawing={drawing}
      caption={caption}
      onPick={onPick}
    />
  );
}

export function HeldAxis({
  axis,
  position,
  onChoose,
}: Layout['held'][number] & Pick<PlotsProps, 'onChoose'>): ReactNode {
  const options = axis.labels.map((label, index): [string, string] => [String(index), label]);
  return (
    <Select
      label={`At ${axis.title}`}
      value={String(position)}
      options={options}
      onChange={(at) => onChoose({ [axis.key]: at })}
    />
  );
}

/** The step through long axes that keeps the cells few enough to draw, and larger than a pixel. */
function strideOf(x: Axis, y: Axis): number {
  let stride = 1;
  while (drawnPositions(x, stride).length * drawnPositions(y, stride).length > MOST_CELLS) stride++;
  return stride;
}

/** In ascending order of value, where the axis has one. */
function drawnPositions({ labels, line }: Axis, stride: number): number[] {
  const positions = labels.map((_, position) => position);
  if (line) positions.sort((a, b) => line.coordinates[a] - line.coordinates[b]);
  return positions.length > 100 ? positions.filter((_, rank) => rank % stride === 0) : positions;
}

function cellsOf(points: readonly PointResult[], x: Axis, y: Axis, measure: Measure): Cell[] {
  const [columns, rows] = [x, y].map((axis) => new Set(drawnPositions(axis, strideOf(x, y))));
  return points
    .map((point) => ({ point, column: positionOn(x, point), row: positionOn(y, point), value: measure.value(point) }))
    .filter(({ column, row }) => columns.has(column) && rows.has(row));
}

interface Colours {
  isLog: boolean;
  /** The value at a share of the way from the lowest to the highest. */
  valueAt(share: number): number;
  colourOf(value: number | null): string;
  isLight(value: number): boolean;
}

function colourScale(cells: readonly Cell[]): Colours {
  const values = cells.flatMap(({ value }) => value ?? []);
  const isLog = measuredScaleType(values) === 'log';
  const [low, high] = values.length === 0 ? [0, 1] : extent(isLog ? values.filter((value) => value > 0) : values);
  const options: ScaleOptions = { type: isLog ? 'log' : 'linear', domain: [low, high], scheme: 'viridis' };
  const { apply } = plotScale({ color: options });
  const valueAt = (share: number): number => (isLog ? low * (high / low) ** share : low + share * (high - low));
  return {
    isLog,
    valueAt,
    colourOf: (value) => (value === null || (isLog && value <= 0) ? 'var(--line)' : (apply(value) as string)),
    isLight: (value) => value >= valueAt(0.55),
  };
}

function heatDrawing(
  cells: readonly Cell[],
  x: Axis,
  y: Axis,
  colours: Colours,
  title: (cell: Cell) => string,
): Drawing {
  const [columns, rows] = [x, y].map((axis) => drawnPositions(axis, strideOf(x, y)));
  return (width) => {
    const labelsOf = ({ labels, line }: Axis): string[] =>
      line?.coordinates.map((value) => String(Number(value.toPrecision(4)))) ??
      labels.map((label) => shorten(label, Math.floor((0.3 * width) / CHARACTER_WIDTH)));
    const [columnLabels, rowLabels] = [x, y].map(labelsOf);
    const rowHeight = Math.min(34, 420 / rows.length);
    const rowTicks = spaced(rows, 20 / rowHeight);
    const marginLeft = widthOf(rowTicks.map((row) => rowLabels[row])) + 14;
    const columnWidth = (width - marginLeft - MARGINS.marginRight) / columns.length;
    const columnTicks = spaced(columns, (widthOf(columns.map((column) => columnLabels[column])) + 16) / columnWidth);
    const isRoomy = columnWidth >= 54 && rowHeight >= 16;
    const band = { type: 'band', padding: 0, round: false } as const;
    const position = { x: 'column', y: 'row' };
    return {
      ...MARGINS,
      marginLeft,
      height: rows.length * rowHeight + MARGINS.marginTop + MARGINS.marginBottom,
      x: {
        ...BOTTOM_AXIS,
        ...band,
        domain: columns,
        ticks: columnTicks,
        tickFormat: (at: number) => columnLabels[at],
        label: x.line?.title ?? x.title,
      },
      y: {
        ...AXIS,
        ...band,
        domain: rows,
        reverse: y.line !== null,
        ticks: rowTicks,
        tickFormat: (at: number) => rowLabels[at],
        label: y.line?.title ?? y.title,
        labelAnchor: 'top',
      },
      color: { type: 'identity' },
      marks: [
        cell(cells, {
          ...position,
          fill: ({ value }: Cell) => colours.colourOf(value),
          inset: isRoomy ? 0.5 : 0,
          shapeRendering: 'crispEdges',
        }),
        text(isRoomy ? cells.filter(({ value }) => value) : [], {
          ...position,
          text: ({ value }: Cell) => formatNumber(value, 2),
          fill: ({ value }: Cell) => (colours.isLight(value ?? 0) ? '#10151c' : '#ffffff'),
        }),
        tips(cells, position, title),
      ],
    };
  };
}

function spaced(positions: readonly number[], leastStep: number): number[] {
  return positions.filter((_, rank) => rank % Math.ceil(leastStep) === 0);
}

function ColourBar({ colours: { valueAt, colourOf, isLog } }: { colours: Colours }): ReactNode {
  const stops = Array.from({ length: 11 }, (_, step) => colourOf(valueAt(step / 10)));
  return (
    <div className="legend">
      {formatNumber(valueAt(0), 2)}
      <span className="colour-bar" style={{ background: `linear-gradient(to right, ${stops.join(', ')})` }} />
      {formatNumber(valueAt(1), 2)}
      {isLog && <span className="muted">logarithmic</span>}
    </div>
  );
}
