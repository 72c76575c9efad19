// The statistics of a point that can be plotted, or pivoted.
import {
  formatDuration,
  formatEstimate,
  formatNumber,
  formatReference,
  outputNames,
  pointAsOutput,
  readerOf,
  splitOutputPath,
  type PointResult,
  type Total,
} from '@tailrun/documents';
import { positionOn, type Axis } from './axes';
import { ChoiceError } from './choice-error';

export interface Measure {
  title: string;
  /** The title of its figure, if that is another. */
  heading?: string;
  /** What it is, in a sentence. */
  meaning?: string;
  value(point: PointResult): number | null;
  interval?(point: PointResult): [number, number] | null;
  /** What the value should be. */
  target?(point: PointResult): number | undefined;
  /** The output that it is a figure of, if not the price. */
  output?: string;
  isShare?: boolean;
  /** Whether a linear scale should start at zero. */
  fromZero?: boolean;
}

export const PRICE: Measure = {
  title: 'price',
  heading: 'Price',
  meaning: 'Each mark is a mean, and its bar the 95% interval: about twice the standard error on each side.',
  value: ({ mean }) => mean,
  interval: ({ interval }) => interval,
  target: ({ reference }) => reference?.price,
};

export const GAP: Measure = {
  title: 'mean ÷ reference − 1',
  heading: 'Distance from the reference',
  meaning: 'The bars are 95% intervals, so about 19 in 20 should cross zero. Points with no hits are left out.',
  // A point with no hits would be 100% off, and flatten all the others.
  value: ({ mean, reference }) => (mean && reference?.price ? mean / reference.price - 1 : null),
  interval: ({ interval, reference }) =>
    interval && reference ? [interval[0] / reference.price - 1, interval[1] / reference.price - 1] : null,
  target: ({ reference }) => (reference?.price ? 0 : undefined),
  isShare: true,
};

export const CV: Measure = {
  title: 'cv',
  heading: 'Coefficient of variation',
  meaning: 'The cv is the standard deviation of one run, as a share of the mean.',
  value: ({ cv }) => cv,
  fromZero: true,
};

export const MEASURES: Record<string, Measure> = {
  price: PRICE,
  cv: CV,
  probability: { title: 'probability of paying', value: ({ probability }) => probability.mean },
  cpuSeconds: { title: 'CPU seconds per run', value: ({ cpuSeconds }) => cpuSeconds.mean },
  workVariance: {
    title: 'work variance',
    meaning: 'The work variance is cv² × CPU seconds per run: lower is better.',
    value: ({ workVariance }) => workVariance,
  },
};

/** A measure, with the points to read it from: those of the result, or of one of its outputs, or a book's totals. */
export interface Field {
  points: readonly PointResult[];
  measure: Measure;
  /** What the points' means are of. */
  subject: string;
}

/** `name` is `price`, an output, or a numeric field of a point as a query names it. */
export function findField(name: string, points: readonly PointResult[]): Field {
  const outputs = outputNames(points);
  const ofPrice = measureOf(name, points);
  if (ofPrice) return { points, measure: ofPrice, subject: 'price' };

  const whole = outputs.find((output) => name === output || name === `outputs.${output}`);
  const [, output, ...figure] = whole === undefined ? (splitOutputPath(name) ?? []) : ['outputs', whole, 'mean'];
  if (outputs.includes(output)) {
    const shown = points.map((point) => pointAsOutput(point, output));
    const measure = measureOf(figure.join('.'), shown);
    const title = measure === PRICE ? output : `${measure?.title} of ${output}`;
    if (measure) return { points: shown, measure: { ...measure, title, heading: title, output }, subject: output };
  }
  const offered = [...Object.keys(MEASURES), 'stdError', ...outputs.slice(0, OUTPUTS_OFFERED)].join(', ');
  throw new ChoiceError(`No point has a number "${name}". Try ${offered}, or another field of a point.`);
}

const OUTPUTS_OFFERED = 10;

function measureOf(name: string, points: readonly PointResult[]): Measure | undefined {
  if (name === 'mean') return PRICE;
  const usual = name.replace(/^(probability|cpuSeconds)\.mean$/, '$1');
  if (Object.hasOwn(MEASURES, usual)) return MEASURES[usual];
  const read = readerOf(name);
  if (name.startsWith('outputs.') || !points.some((point) => typeof read(point) === 'number')) return undefined;
  return { title: name, value: (point) => (typeof read(point) === 'number' ? (read(point) as number) : null) };
}

/** A book's totals as the points of its other axes, so that they are plotted and pivoted as prices are. */
export function totalsAsPoints(totals: readonly Total[], points: readonly PointResult[]): PointResult[] {
  const unknown = { variance: null, cv: null, relativeError: null, reference: null };
  // The book is the slowest axis, so the points of its first row go through the other axes as the totals do.
  return totals.map(({ outputs = {}, ...total }, position) => {
    const { label, ...point } = points[position];
    const sums = Object.entries(outputs).map(([name, sum]) => [name, { ...unknown, runs: point.runs, ...sum }]);
    return { ...point, ...unknown, ...total, outputs: Object.fromEntries(sums) };
  });
}

/** The text of a point's tip. */
export function describePoint(point: PointResult, axes: readonly Axis[], subject = 'price'): string {
  return [
    `Point ${point.index}`,
    ...axes.map((axis) => `${axis.title}: ${axis.labels[positionOn(axis, point)]}`),
    `${subject}: ${formatEstimate(point.mean, point.stdError)}`,
    ...(point.reference ? [`reference: ${formatReference(point.reference.price, point.stdError)}`] : []),
    `cv: ${formatNumber(point.cv, 2)} in ${formatDuration(point.cpuSeconds.mean)} per run`,
    ...point.warnings.map(({ code }) => `warning: ${code}`),
  ].join('\n');
}
