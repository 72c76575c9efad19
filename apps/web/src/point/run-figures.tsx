import { areaY, line, rectY, ruleX, ruleY } from '@observablehq/plot';
import { formatEstimate, formatNumber, plural, type RunResult } from '@tailrun/documents';
import { useMemo, type ReactNode } from 'react';
import { Figure, type Drawing } from '../plots/figure';
import { framed, INK, seriesColour, ticksAcross, tips } from '../plots/frame';
import { extent, scaleFor, wholeScale } from '../plots/scales';
import { histogram, runningMeans, type Bin, type RunningMean } from './run-statistics';

const REFERENCE_LINE = { stroke: INK, strokeDasharray: '4 3' };
/** The standard error of fewer runs is too uncertain to draw. */
const BAND_FROM = 5;

interface RunFiguresProps {
  runs: readonly RunResult[];
  reference?: number;
  /** What the runs estimate: the price, or an output. */
  subject: string;
}

/** The spread of a point's runs, and their running mean. */
export function RunFigures({ runs, reference, subject }: RunFiguresProps): ReactNode {
  const figures = useMemo(() => {
    const estimates = runs.flatMap(({ estimate }) => estimate ?? []);
    const [low, high] = extent(estimates);
    const references = reference === undefined ? [] : [reference];
    return (
      low < high && {
        spread: spreadDrawing(estimates, references),
        convergence: convergenceDrawing(estimates, references, subject),
      }
    );
  }, [runs, reference, subject]);
  if (!figures) return <p className="muted">There is no spread to plot until two runs give different estimates.</p>;
  const dashed = reference === undefined ? '' : ` The dashed line is the reference ${subject}.`;
  return (
    <div className="figures">
      <Figure
        title="Spread of the runs"
        drawing={figures.spread}
        caption={`How many runs gave each estimate.${dashed}`}
      />
      <Figure
        title="Running mean"
        drawing={figures.convergence}
        caption={`The mean of the runs so far, within two standard errors.${dashed}`}
      />
    </div>
  );
}

function spreadDrawing(estimates: number[], references: number[]): Drawing {
  const bins = histogram(estimates);
  const counts = wholeScale([0, ...bins.map(({ count }) => count)], 'runs');
  const describe = ({ from, to, count }: Bin): string =>
    `${plural(count, 'run')} from ${formatNumber(from, 5)} to ${formatNumber(to, 5)}`;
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
          fillOpacity: 0.75,
          insetLeft: 0.5,
          insetRight: 0.5,
        }),
        ruleX(references, REFERENCE_LINE),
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
      ruleY(references, REFERENCE_LINE),
      line(means, { x: 'count', y: 'mean', stroke: seriesColour(0) }),
      tips(means, { x: 'count', y: 'mean' }, describe),
    ]);
}
