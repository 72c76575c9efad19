import { scale as plotScale, text, type RenderFunction, type ScaleOptions } from '@observablehq/plot';
import { formatNumber, type PointResult } from '@tailrun/documents';
import type { Drawing } from '../plots/figure';
import { AXIS, BOTTOM_AXIS, CHARACTER_WIDTH, MARGINS, shorten, tips, widthOf } from '../plots/frame';
import { extent, measuredScaleType } from '../plots/scales';
import { positionOn, type Axis } from './axes';
import type { Measure } from './measures';

const MOST_CELLS = 20_000;
const SVG = 'http://www.w3.org/2000/svg';

export interface Cell {
  point: PointResult;
  column: number;
  row: number;
  value: number | null;
}

/** The step through long axes that keeps the cells few enough to draw, and larger than a pixel. */
export function strideOf(x: Axis, y: Axis): number {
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

export function cellsOf(points: readonly PointResult[], x: Axis, y: Axis, measure: Measure): Cell[] {
  const [columns, rows] = [x, y].map((axis) => new Set(drawnPositions(axis, strideOf(x, y))));
  return points
    .map((point) => ({ point, column: positionOn(x, point), row: positionOn(y, point), value: measure.value(point) }))
    .filter(({ column, row }) => columns.has(column) && rows.has(row));
}

export interface Colours {
  isLog: boolean;
  /** The value at a share of the way from the lowest to the highest. */
  valueAt(share: number): number;
  colourOf(value: number | null): string;
  isLight(value: number): boolean;
}

export function colourScale(cells: readonly Cell[]): Colours {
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

export function heatDrawing(
  cells: readonly Cell[],
  x: Axis,
  y: Axis,
  colours: Colours,
  title: (cell: Cell) => string,
): Drawing {
  const [columns, rows] = [x, y].map((axis) => drawnPositions(axis, strideOf(x, y)));
  return (width) => {
    const labelsOf = ({ labels, line }: Axis): string[] =>
      line
        ? shortNumbers(line.coordinates)
        : labels.map((label) => shorten(label, Math.floor((0.3 * width) / CHARACTER_WIDTH)));
    const [columnLabels, rowLabels] = [x, y].map(labelsOf);
    const rowHeight = Math.min(34, 420 / rows.length);
    const rowTicks = spaced(rows, 20 / rowHeight);
    const marginLeft = widthOf(rowTicks.map((row) => rowLabels[row])) + 14;
    const columnWidth = (width - marginLeft - MARGINS.marginRight) / columns.length;
    const columnTicks = spaced(columns, (widthOf(columns.map((column) => columnLabels[column])) + 16) / columnWidth);
    const isRoomy = columnWidth >= 54 && rowHeight >= 16;
    const gap = isRoomy ? 1 : 0;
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
      marks: [
        tiles(cells, colours, columnWidth - gap, rowHeight - gap),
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

/** One path for each colour: an element for each cell would take most of a second on a large sweep. */
function tiles(cells: readonly Cell[], { colourOf }: Colours, width: number, height: number): RenderFunction {
  return (_index, { x, y }) => {
    const outlines = new Map<string, string>();
    for (const { column, row, value } of cells) {
      const colour = colourOf(value);
      outlines.set(colour, `${outlines.get(colour) ?? ''}M${x?.(column)} ${y?.(row)}h${width}v${height}h${-width}z`);
    }
    const paths = [...outlines].map(([fill, d]) => svgElement('path', { fill, d }));
    const group = svgElement('g', { 'aria-label': 'cell', 'shape-rendering': 'crispEdges' });
    group.append(...paths);
    return group;
  };
}

function svgElement(name: string, attributes: Record<string, string>): SVGElement {
  const element = document.createElementNS(SVG, name);
  for (const [attribute, value] of Object.entries(attributes)) element.setAttribute(attribute, value);
  return element;
}

/** To the fewest digits, from three, that tell the values apart. */
function shortNumbers(values: readonly number[]): string[] {
  for (let digits = 3; ; digits++) {
    const texts = values.map((value) => String(Number(value.toPrecision(digits))));
    if (new Set(texts).size === values.length || digits === 17) return texts;
  }
}
