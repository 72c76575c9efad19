// What the plots have in common: axes, margins and tips.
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
import { widthOf } from './text';

export const INK = 'var(--ink)';
export const MUTED = 'var(--muted)';
const GRID = { stroke: 'var(--line)', strokeOpacity: 1 };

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
export function bottomAxis({ ticks, tickFormat, label }: Scale, length: number): Markish[] {
  // Labels that would run into each other are thinned out.
  const step = Math.ceil((ticks.length * (widthOf(ticks.map(tickFormat)) + 4)) / length);
  const labelled = ticks.filter((_, rank) => rank % step === 0);
  return [gridX(ticks, GRID), axisX(labelled, { ...BOTTOM_AXIS, text: tickFormat, label })];
}

function leftAxis({ ticks, tickFormat, label }: Scale): Markish[] {
  return [gridY(ticks, GRID), axisY(ticks, { ...AXIS, text: tickFormat, label })];
}

/** Room for half of the last tick's label. */
export function rightMargin({ ticks, tickFormat }: Scale): number {
  return Math.max(MARGINS.marginRight, widthOf(ticks.slice(-1).map(tickFormat)) / 2);
}

/** A plot of two continuous scales, with room for its own tick labels. */
export function framed(width: number, x: Scale, y: Scale, marks: Markish[]): PlotOptions {
  const marginLeft = Math.max(36, widthOf(y.ticks.map(y.tickFormat)) + 14);
  return {
    ...MARGINS,
    marginRight: rightMargin(x),
    height: plotHeight(width),
    marginLeft,
    x: { type: x.type, domain: x.domain },
    y: { type: y.type, domain: y.domain },
    marks: [bottomAxis(x, width - marginLeft), leftAxis(y), marks],
  };
}

/** Describes the datum nearest to the pointer. */
export function tips<Datum>(data: readonly Datum[], position: TipOptions, title: (datum: Datum) => string): Markish {
  // As a format, the text is made only for the datum that is pointed at.
  const text = { title: (datum: Datum) => datum, format: { title } };
  return tip(data, pointer({ ...position, ...text, lineWidth: 44, lineHeight: 1.3, stroke: 'var(--line-strong)' }));
}
