import { scale as plotScale, text, type RenderFunction, type ScaleOptions } from '@observablehq/plot';
import { formatNumber, type PointResult } from '@tailrun/documents';
import { positionOn, type Axis } from '../sweep/axes';
import { slice, type Layout } from '../sweep/layout';
import { CV, PRICE, type Measure } from '../sweep/measures';
import type { Drawing, Figure, LegendEntry } from './figure';
import { AXIS, BOTTOM_AXIS, MARGINS, tips } from './frame';
import { extent, measuredScaleType } from './scales';
import { captionOf } from './sweep';
import { heightOf, LINE_HEIGHT, widthOf, wrap } from './text';

const MOST_CELLS = 20_000;
const SVG = 'http://www.w3.org/2000/svg';

interface Cell {
  point: PointResult;
  column: number;
  row: number;
  value: number | null;
}

/** One measure over two axes, with any further ones held. */
export function heatFigure(
  points: readonly PointResult[],
  { x, y, held }: { x: Axis; y: Axis; held: Layout['held'] },
  measure: Measure,
  describe: (point: PointResult) => string,
): Figure {
  const cells = cellsOf(slice(points, held), x, y, measure);
  const colours = colourScale(cells);
  const isDescribed = measure.value === PRICE.value || measure === CV;
  const tip = ({ point, value }: Cell): string =>
    describe(point) + (isDescribed ? '' : `\n${measure.title}: ${formatNumber(value)}`);
  const stride = strideOf(x, y);
  return {
    title: 'Heat map',
    caption: captionOf({ held }, [
      cells.some(({ value }) => !colours.has(value)) && 'A blank cell has no value, or is zero on a logarithmic scale.',
      stride > 1 && `One value in ${stride} of each long axis is drawn.`,
    ]),
    legend: colourBar(colours, measure),
    drawing: heatDrawing(cells, x, y, colours, tip),
  };
}

function colourBar({ valueAt, colourOf, isLog }: Colours, { title }: Measure): LegendEntry[] {
  const [steps, step] = [28, 5];
  // Each step reaches under the next, so that no seam shows.
  const paths = Array.from({ length: steps }, (_, at) => ({
    d: `M${at * step} -5H${Math.min(steps, at + 2) * step}v10H${at * step}z`,
    fill: colourOf(valueAt(at / (steps - 1))),
  }));
  return [
    { label: `${title}${isLog ? ', logarithmic' : ''}:  ${formatNumber(valueAt(0))}` },
    { label: formatNumber(valueAt(1)), key: { width: steps * step, paths } },
  ];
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
  has(value: number | null): boolean;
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
  const has = (value: number | null): boolean => value !== null && (!isLog || value > 0);
  return {
    isLog,
    valueAt,
    has,
    colourOf: (value) => (has(value) ? (apply(value) as string) : 'var(--surface)'),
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
    const labelsOf = ({ labels, line }: Axis, drawn: readonly number[]): string[] => {
      if (line) return shortNumbers(line.coordinates);
      const isDrawn = new Set(drawn);
      return labels.map((label, position) => (isDrawn.has(position) ? wrap(label, 0.24 * width, 3) : ''));
    };
    const [columnLabels, rowLabels] = [labelsOf(x, columns), labelsOf(y, rows)];
    const rowHeight = Math.min(heightOf(rowLabels) + 21, 420 / rows.length);
    const rowTicks = spaced(rows, (heightOf(rowLabels) + 7) / rowHeight);
    const marginLeft = widthOf(rowTicks.map((row) => rowLabels[row])) + 14;
    const columnWidth = (width - marginLeft - MARGINS.marginRight) / columns.length;
    const labelWidth = widthOf(columns.map((column) => columnLabels[column]));
    // A label that is centred on a narrow column at the edge would overhang the figure.
    const fits = (column: number): boolean => {
      const centre = marginLeft + (columns.indexOf(column) + 0.5) * columnWidth;
      return Math.min(centre, width - centre) >= widthOf([columnLabels[column]]) / 2;
    };
    const columnTicks = spaced(columns, (labelWidth + 10) / columnWidth).filter(fits);
    const isRoomy = columnWidth >= 56 && rowHeight >= 16;
    const gap = isRoomy ? 1 : 0;
    const band = { type: 'band', padding: 0, round: false } as const;
    const position = { x: 'column', y: 'row' };
    const marginBottom = MARGINS.marginBottom + heightOf(columnLabels) - LINE_HEIGHT;
    return {
      ...MARGINS,
      marginLeft,
      marginBottom,
      height: rows.length * rowHeight + MARGINS.marginTop + marginBottom,
      x: {
        ...BOTTOM_AXIS,
        ...band,
        labelOffset: marginBottom - 4,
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
  return (_index, { x, y }, _values, _dimensions, { document }) => {
    const outlines = new Map<string, string>();
    for (const { column, row, value } of cells) {
      const colour = colourOf(value);
      outlines.set(colour, `${outlines.get(colour) ?? ''}M${x?.(column)} ${y?.(row)}h${width}v${height}h${-width}z`);
    }
    const paths = [...outlines].map(([fill, d]) => svgElement(document, 'path', { fill, d }));
    const group = svgElement(document, 'g', { 'aria-label': 'cell', 'shape-rendering': 'crispEdges' });
    group.append(...paths);
    return group;
  };
}

function svgElement(document: Document, name: string, attributes: Record<string, string>): SVGElement {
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
