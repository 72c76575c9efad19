// How series are told apart: by symbol and dash as well as colour, for print and for colour-blind readers.
import { dot, line, type DotOptions, type LineOptions, type Markish } from '@observablehq/plot';
import type { KeyPath, LegendEntry } from './figure';
import { INK } from './frame';

type Outline = [x: number, y: number][];

/** Corners around the origin, the first at `turn` of a circle from the top, at each of the radii in turn. */
function polygon(corners: number, turn: number, ...radii: number[]): Outline {
  return Array.from({ length: corners }, (_, corner) => {
    const [angle, radius] = [2 * Math.PI * (turn + corner / corners), radii[corner % radii.length]];
    return [radius * Math.sin(angle), -radius * Math.cos(angle)];
  });
}

const STYLES: { outline: Outline; dash?: string }[] = [
  { outline: polygon(20, 0, 4.2) },
  { outline: polygon(4, 1 / 8, 4.8), dash: '7 4' },
  { outline: polygon(3, 0, 5.4), dash: '1.5 3' },
  { outline: polygon(4, 0, 5.6, 3.8), dash: '8 3 1.5 3' },
  { outline: polygon(3, 1 / 2, 5.4), dash: '3.5 3.5' },
  { outline: polygon(10, 0, 5.8, 2.4), dash: '13 4' },
  { outline: polygon(8, 1 / 8, 6, 1.6), dash: '7 3 1.5 3 1.5 3' },
  { outline: polygon(3, 1 / 4, 5.4), dash: '1.5 6' },
  { outline: polygon(8, 0, 6, 1.6), dash: '11 3 4 3' },
  { outline: polygon(3, 3 / 4, 5.4), dash: '4 7' },
];

export function seriesColour(index: number): string {
  return `var(--series-${index % STYLES.length})`;
}

/** Nearly hollow, so that the marks of series which agree show through each other. */
function symbolStyle(index: number): Omit<KeyPath, 'd'> {
  return { fill: seriesColour(index), fillOpacity: 0.2, stroke: seriesColour(index), strokeWidth: 1.2 };
}

function lineStyle(index: number): Omit<KeyPath, 'd' | 'fill'> {
  return { stroke: seriesColour(index), strokeWidth: 1.25, strokeDasharray: STYLES[index % STYLES.length].dash };
}

/** A symbol for Plot's dots, whatever their radius. */
function symbolOf(outline: Outline, scale = 1): DotOptions['symbol'] {
  return {
    draw(context: CanvasPath) {
      outline.forEach(([x, y], corner) => context[corner === 0 ? 'moveTo' : 'lineTo'](scale * x, scale * y));
      context.closePath();
    },
  };
}

export function seriesDots(data: readonly object[], index: number, position: DotOptions, scale?: number): Markish {
  return dot(data, {
    ...position,
    ...symbolStyle(index),
    symbol: symbolOf(STYLES[index % STYLES.length].outline, scale),
  });
}

export function seriesLine(data: readonly object[], index: number, position: LineOptions): Markish {
  return line(data, { ...position, ...lineStyle(index), strokeLinecap: 'butt' });
}

/** Broad and pale, so that it shows beneath the series that lie on it. */
export const REFERENCE_STYLE = { stroke: INK, strokeWidth: 4, strokeOpacity: 0.22 };

const KEY_WIDTH = 38;
const KEY_LINE = { d: `M0 0h${KEY_WIDTH}`, fill: 'none' };

export function seriesLegend(labels: readonly string[], { isJoined }: { isJoined: boolean }): LegendEntry[] {
  const width = isJoined ? KEY_WIDTH : 12;
  return labels.map((label, index) => {
    const corners = STYLES[index % STYLES.length].outline.map(
      ([x, y]) => `${(x + width / 2).toFixed(2)} ${y.toFixed(2)}`,
    );
    const symbol = { d: `M${corners.join('L')}z`, ...symbolStyle(index) };
    return { label, key: { width, paths: isJoined ? [{ ...KEY_LINE, ...lineStyle(index) }, symbol] : [symbol] } };
  });
}

export function referenceLegend(label: string): LegendEntry {
  return { label, key: { width: 22, paths: [{ d: 'M0 0h22', fill: 'none', ...REFERENCE_STYLE }] } };
}
