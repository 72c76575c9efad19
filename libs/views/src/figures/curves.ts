import { formatNumber, formatParameter } from '@tailrun/documents';
import type { Figure } from './figure';
import { framed, ticksAcross, tips } from './frame';
import { scaleFor, wholeScale, type ScaleType } from './scales';
import { seriesDots, seriesLegend, seriesLine } from './series';

const MOST_DOTS = 24;

export interface Curves {
  title: string;
  caption: string;
  xLabel: string;
  xIsCount?: boolean;
  yLabel: string;
  yType: ScaleType;
  curves: { name: string; xs: number[]; ys: number[] }[];
}

/** A few named curves on common scales. A value that its scale cannot show is left out. */
export function curvesFigure({ title, caption, xLabel, xIsCount, yLabel, yType, curves }: Curves): Figure {
  const shown = curves.map(({ name, xs, ys }) =>
    xs
      .map((x, index) => ({ name, x, y: ys[index] }))
      .filter(({ x, y }) => Number.isFinite(x + y) && (yType === 'linear' || y > 0)),
  );
  const all = shown.flat();
  const [xs, ys] = [all.map(({ x }) => x), all.map(({ y }) => y)];
  const position = { x: 'x', y: 'y' };
  return {
    title,
    caption,
    legend:
      curves.length > 1
        ? seriesLegend(
            curves.map(({ name }) => name),
            { isJoined: true },
          )
        : [],
    drawing: (width) =>
      framed(
        width,
        xIsCount ? wholeScale(xs, xLabel) : scaleFor('linear', xs, xLabel, ticksAcross(width)),
        scaleFor(yType, ys, yLabel),
        [
          shown.map((curve, index) => [
            seriesLine(curve, index, position),
            seriesDots(curve.length <= MOST_DOTS ? curve : [], index, position),
          ]),
          tips(all, position, ({ name, x, y }) => `${xLabel}: ${formatParameter(x)}\n${name}: ${formatNumber(y)}`),
        ],
      ),
  };
}
