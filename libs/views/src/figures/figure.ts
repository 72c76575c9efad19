// What a figure says. The dashboard draws it at its own width, and `toSvg` as a file.
import type { PlotOptions } from '@observablehq/plot';

/** A plot at a given width. */
export type Drawing = (width: number) => PlotOptions;

export interface Figure {
  title: string;
  caption: string;
  legend: LegendEntry[];
  drawing: Drawing;
}

export interface LegendEntry {
  label: string;
  /** Drawn before the label, from x = 0 to `width` and about y = 0. */
  key?: { width: number; paths: KeyPath[] };
}

export interface KeyPath {
  d: string;
  fill: string;
  fillOpacity?: number;
  stroke?: string;
  strokeWidth?: number;
  strokeOpacity?: number;
  strokeDasharray?: string;
}

export const KEY_HEIGHT = 14;
