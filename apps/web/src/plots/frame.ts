// What the plots have in common: axes, colours and tips.
import {
  axisX,
  axisY,
  gridX,
  gridY,
  pointer,
  tip,
  type Markish,
  type PlotOptions,
  type TipOptions,
} from '@observablehq/plot';
import type { Scale } from './scales';

export const SERIES_LIMIT = 10;
export const INK = 'var(--ink)';
export const MUTED = 'var(--muted)';
export const CHARACTER_WIDTH = 6.6;

const SYMBOLS = ['circle', 'square', 'triangle', 'diamond', 'wye', 'star', 'cross'] as const;

export function seriesColour(index: number): string {
  return `var(--series-${index % SERIES_LIMIT})`;
}

/** Shape as well as colour tells series apart, in print and for colour-blind readers. */
export function seriesSymbol(index: number): (typeof SYMBOLS)[number] {
  return SYMBOLS[index % SYMBOLS.length];
}

export function widthOf(labels: readonly string[]): number {
  return CHARACTER_WIDTH * Math.max(0, ...labels.map(({ length }) => length));
}

export function shorten(label: string, length: number): string {
  return label.length > length ? `${label.slice(0, length - 1)}…` : label;
}

/** As many ticks as have room for their labels across a plot. */
export function ticksAcross(width: number): number {
  return Math.max(5, Math.min(9, Math.round(width / 80)));
}

export const AXIS = { tickSize: 0, tickPadding: 7, labelArrow: false } as const;
export const BOTTOM_AXIS = { ...AXIS, labelAnchor: 'center', labelOffset: 36 } as const;
export const MARGINS = { marginTop: 24, marginRight: 18, marginBottom: 40 };

export function plotHeight(width: number): number {
  return Math.round(Math.max(230, Math.min(320, width * 0.5)));
}

/** A scale's own `tickFormat` would not do: on a logarithmic scale, Plot blanks some of its labels. */
export function bottomAxis({ ticks, tickFormat, label }: Scale): Markish[] {
  return [gridX(ticks), axisX(ticks, { ...BOTTOM_AXIS, text: tickFormat, label })];
}

function leftAxis({ ticks, tickFormat, label }: Scale): Markish[] {
  return [gridY(ticks), axisY(ticks, { ...AXIS, text: tickFormat, label })];
}

/** A plot of two continuous scales, with room for its own tick labels. */
export function framed(width: number, x: Scale, y: Scale, marks: Markish[]): PlotOptions {
  return {
    ...MARGINS,
    height: plotHeight(width),
    marginLeft: Math.max(36, widthOf(y.ticks.map(y.tickFormat)) + 14),
    x: { type: x.type, domain: x.domain },
    y: { type: y.type, domain: y.domain },
    marks: [bottomAxis(x), leftAxis(y), marks],
  };
}

/** Describes the datum nearest to the pointer. */
export function tips<Datum>(data: readonly Datum[], position: TipOptions, title: (datum: Datum) => string): Markish {
  // As a format, the text is made only for the datum that is pointed at.
  const text = { title: (datum: Datum) => datum, format: { title } };
  return tip(data, pointer({ ...position, ...text, lineWidth: 44, lineHeight: 1.3, stroke: 'var(--line-strong)' }));
}
