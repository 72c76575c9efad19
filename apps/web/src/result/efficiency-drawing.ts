import { dot, link } from '@observablehq/plot';
import { formatDuration, type PointResult } from '@tailrun/documents';
import type { Drawing } from '../plots/figure';
import { framed, MUTED, seriesColour, seriesSymbol, ticksAcross, tips } from '../plots/frame';
import { inPercent, scaleFor, type Domain } from '../plots/scales';
import type { Sweep } from './sweep-drawing';

/** One run's error against its CPU time, or nothing unless two points have both. */
export function efficiencyDrawing({ series, describe }: Sweep): { drawing: Drawing; countsBias: boolean } | null {
  const countsBias = series.every(({ points }) =>
    points.every(({ reference, runs }) => runs === 0 || reference?.price),
  );
  const errorOf = ({ reference, cv }: PointResult): number | null =>
    countsBias && reference ? (reference.rmse ?? 0) / Math.abs(reference.price) : cv;
  const marks = series.map(({ points }) =>
    points
      .map((point) => ({ point, seconds: point.cpuSeconds.mean ?? 0, error: errorOf(point) ?? 0 }))
      .filter(({ point, seconds, error }) => seconds > 0 && error > 0 && point.cv),
  );
  const all = marks.flat();
  if (all.length < 2) return null;

  const drawing: Drawing = (width) => {
    const x = scaleFor(
      'log',
      all.map(({ seconds }) => seconds),
      'CPU time per run',
      ticksAcross(width),
    );
    const y = scaleFor(
      'log',
      all.map(({ error }) => error),
      'relative error of a run',
    );
    const r = all.length > 300 ? 1.8 : 3.2;
    return framed(width, { ...x, tickFormat: (tick) => formatDuration(tick).replace('.0 ', ' ') }, inPercent(y), [
      link(equalWorkLines(x.domain, y.domain), {
        x1: 'x1',
        y1: 'y1',
        x2: 'x2',
        y2: 'y2',
        stroke: MUTED,
        strokeOpacity: 0.7,
        strokeDasharray: '1 3',
        strokeWidth: 1,
      }),
      marks.map((own, index) =>
        dot(own, {
          x: 'seconds',
          y: 'error',
          r,
          symbol: seriesSymbol(index),
          fill: seriesColour(index),
          fillOpacity: 0.85,
        }),
      ),
      tips(all, { x: 'seconds', y: 'error' }, ({ point }) => describe(point)),
    ]);
  };
  return { drawing, countsBias };
}

/** The lines on which error² × time is a power of ten, each cut to the plot's frame. */
function equalWorkLines(
  [left, right]: Domain,
  [bottom, top]: Domain,
): { x1: number; y1: number; x2: number; y2: number }[] {
  const first = Math.ceil(Math.log10(bottom ** 2 * left));
  return Array.from({ length: Math.floor(Math.log10(top ** 2 * right)) - first + 1 }, (_, step) => {
    const work = 10 ** (first + step);
    const [x1, x2] = [Math.max(left, work / top ** 2), Math.min(right, work / bottom ** 2)];
    return { x1, y1: Math.sqrt(work / x1), x2, y2: Math.sqrt(work / x2) };
  });
}
