import { areaY, line, rectY, ruleX, ruleY } from '@observablehq/plot';
import { formatEstimate, formatReference, plural, type RunResult } from '@tailrun/documents';
import type { Drawing, Figure } from './figure';
import { framed, ticksAcross, tips } from './frame';
import { histogram, runningMeans, type Bin, type RunningMean } from './run-statistics';
import { extent, scaleFor, wholeScale } from './scales';
import { REFERENCE_STYLE, referenceLegend, seriesColour } from './series';

/** The standard error of fewer runs is too uncertain to draw. */
const BAND_FROM = 5;

/** The spread of a point's runs and their running mean, once two estimates differ. `subject` is what they estimate. */
export function runFigures(runs: readonly RunResult[], subject: string, reference?: number): Figure[] {
  const estimates = runs.flatMap(({ estimate }) => estimate ?? []);
  const [low, high] = extent(estimates);
  if (!(low < high)) return [];
  const references = reference === undefined ? [] : [reference];
  const legend = references.map(() => referenceLegend(`reference ${subject}`));
  return [
    {
      title: 'Spread of the runs',
      caption: `How many runs gave each estimate of the ${subject}.`,
      legend,
      drawing: spreadDrawing(estimates, references),
    },
    {
      title: 'Running mean',
      caption: 'The mean of the runs so far. The band is two standard errors on each side, or about 95%.',
      legend,
      drawing: convergenceDrawing(estimates, references, subject),
    },
  ];
}

function spreadDrawing(estimates: number[], references: number[]): Drawing {
  const bins = histogram(estimates);
  const counts = wholeScale([0, ...bins.map(({ count }) => count)], 'runs');
  const describe = ({ from, to, count }: Bin): string =>
    `${plural(count, 'run')} from ${formatReference(from, to - from)} to ${formatReference(to, to - from)}`;
  return (width) =>
    framed(
      width,
      scaleFor('linear', [...extent(estimates), ...references], 'estimate', ticksAcross(0.8 * width)),
      { ...counts, domain: [0, counts.domain[1]] },
      [
        rectY(bins, {
          x1: 'from',
          x2: 'to',
          y: 'count',
          fill: seriesColour(0),
          fillOpacity: 0.6,
          insetLeft: 0.5,
          insetRight: 0.5,
        }),
        ruleX(references, REFERENCE_STYLE),
        tips(bins, { x: ({ from, to }: Bin) => (from + to) / 2, y: 'count' }, describe),
      ],
    );
}

function convergenceDrawing(estimates: number[], references: number[], subject: string): Drawing {
  const means = runningMeans(estimates);
  const band = means
    .slice(BAND_FROM - 1)
    .map(({ count, mean, stdError }) => ({ count, low: mean - 2 * stdError, high: mean + 2 * stdError }));
  const shown = [...means.map(({ mean }) => mean), ...band.flatMap(({ low, high }) => [low, high]), ...references];
  const describe = ({ count, mean, stdError }: RunningMean): string =>
    `${plural(count, 'run')}: ${formatEstimate(mean, stdError)}`;
  return (width) =>
    framed(width, wholeScale([1, means.length], 'runs'), scaleFor('linear', shown, subject), [
      areaY(band, { x: 'count', y1: 'low', y2: 'high', fill: seriesColour(0), fillOpacity: 0.16 }),
      ruleY(references, REFERENCE_STYLE),
      line(means, { x: 'count', y: 'mean', stroke: seriesColour(0) }),
      tips(means, { x: 'count', y: 'mean' }, describe),
    ]);
}
