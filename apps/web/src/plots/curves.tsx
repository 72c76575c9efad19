import { dot, line } from '@observablehq/plot';
import { formatNumber, formatParameter } from '@tailrun/documents';
import { useCallback, type ReactNode } from 'react';
import { Figure, type Drawing } from './figure';
import { framed, seriesColour, seriesSymbol, ticksAcross, tips } from './frame';
import { Legend } from './legend';
import { scaleFor, wholeScale, type ScaleType } from './scales';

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
export function CurvesFigure({ spec }: { spec: Curves }): ReactNode {
  const drawing = useCallback<Drawing>(
    (width) => {
      const { xLabel, yLabel, yType } = spec;
      const curves = spec.curves.map(({ name, xs, ys }) =>
        xs
          .map((x, index) => ({ name, x, y: ys[index] }))
          .filter(({ x, y }) => Number.isFinite(x + y) && (yType === 'linear' || y > 0)),
      );
      const all = curves.flat();
      const xs = all.map(({ x }) => x);
      const x = spec.xIsCount ? wholeScale(xs, xLabel) : scaleFor('linear', xs, xLabel, ticksAcross(width));
      const position = { x: 'x', y: 'y' };
      return framed(
        width,
        x,
        scaleFor(
          yType,
          all.map(({ y }) => y),
          yLabel,
        ),
        [
          curves.map((curve, index) => [
            line(curve, { ...position, stroke: seriesColour(index) }),
            dot(curve.length <= MOST_DOTS ? curve : [], {
              ...position,
              fill: seriesColour(index),
              symbol: seriesSymbol(index),
            }),
          ]),
          tips(all, position, ({ name, x, y }) => `${xLabel}: ${formatParameter(x)}\n${name}: ${formatNumber(y)}`),
        ],
      );
    },
    [spec],
  );
  const legend = spec.curves.length > 1 && <Legend series={spec.curves.map(({ name }) => name)} />;
  return <Figure title={spec.title} caption={spec.caption} legend={legend} drawing={drawing} />;
}
