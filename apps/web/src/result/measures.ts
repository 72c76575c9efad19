// The statistics of a point that can be plotted.
import { formatDuration, formatEstimate, formatNumber, type PointResult } from '@tailrun/documents';
import { positionOn, type Axis } from './axes';

export interface Measure {
  title: string;
  value(point: PointResult): number | null;
  interval?(point: PointResult): [number, number] | null;
  /** What the value should be. */
  target?(point: PointResult): number | undefined;
  isShare?: boolean;
  /** Whether a linear scale should start at zero. */
  fromZero?: boolean;
}

export const PRICE: Measure = {
  title: 'price',
  value: ({ mean }) => mean,
  interval: ({ interval }) => interval,
  target: ({ reference }) => reference?.price,
};

export const GAP: Measure = {
  title: 'mean ÷ reference − 1',
  // A point with no hits would be 100% off, and flatten all the others.
  value: ({ mean, reference }) => (mean && reference?.price ? mean / reference.price - 1 : null),
  interval: ({ interval, reference }) =>
    interval && reference ? [interval[0] / reference.price - 1, interval[1] / reference.price - 1] : null,
  target: ({ reference }) => (reference?.price ? 0 : undefined),
  isShare: true,
};

export const CV: Measure = { title: 'cv', value: ({ cv }) => cv, fromZero: true };

export const HEAT_MEASURES: Record<string, Measure> = {
  price: PRICE,
  cv: CV,
  probability: { title: 'probability of paying', value: ({ probability }) => probability.mean },
  cpuSeconds: { title: 'CPU seconds per run', value: ({ cpuSeconds }) => cpuSeconds.mean },
  workVariance: { title: 'work variance', value: ({ workVariance }) => workVariance },
};

/** The text of a point's tip. */
export function describePoint(point: PointResult, axes: readonly Axis[], subject = 'price'): string {
  return [
    `Point ${point.index}`,
    ...axes.map((axis) => `${axis.title}: ${axis.labels[positionOn(axis, point)]}`),
    `${subject}: ${formatEstimate(point.mean, point.stdError)}`,
    ...(point.reference ? [`reference: ${formatNumber(point.reference.price, 5)}`] : []),
    `cv: ${formatNumber(point.cv, 2)} in ${formatDuration(point.cpuSeconds.mean)} per run`,
    ...point.warnings.map(({ code }) => `warning: ${code}`),
  ].join('\n');
}
