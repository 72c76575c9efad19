// One run's error against its CPU time.
import { link, text, type Markish, type PlotOptions } from '@observablehq/plot';
import { formatDuration, formatParameter, type PointResult } from '@tailrun/documents';
import { positionOn } from '../sweep/axes';
import type { Measure } from '../sweep/measures';
import type { Figure } from './figure';
import { framed, INK, MUTED, ticksAcross, tips } from './frame';
import { inPercent, paddedDomain, scaleFor, scaleOver, type Domain } from './scales';
import { seriesDots, seriesLine } from './series';
import { captionOf, legendOf, type Sweep } from './sweep';
import { LINE_HEIGHT, widthOf } from './text';

/** Beyond this many marks, lines and labels would hide them. */
const MOST_LABELLED = 200;

interface Mark {
  point: PointResult;
  seconds: number;
  value: number;
  /** On the swept axis. */
  at: number;
  label: string;
}

/** Nothing, unless two points have both. `measure` takes the place of the error. */
export function efficiencyFigure(sweep: Sweep, measure?: Measure): Figure | null {
  const { axis, series, describe } = sweep;
  const shown = measure ?? errorMeasure(sweep);
  const marks = series.map(({ points }) =>
    points
      .map((point): Mark => {
        const position = positionOn(axis, point);
        const at = axis.line?.coordinates[position] ?? position;
        const label = axis.line ? formatParameter(at) : axis.labels[position];
        return { point, seconds: point.cpuSeconds.mean ?? 0, value: shown.value(point) ?? 0, at, label };
      })
      .filter(({ seconds, value }) => seconds > 0 && value > 0)
      .sort((a, b) => a.at - b.at),
  );
  const all = marks.flat();
  if (all.length < 2) return null;
  const isFew = all.length <= MOST_LABELLED;
  // A line follows one problem as the estimator or the grid changes. Different problems are only labelled.
  const isJoined = isFew && axis.line !== null && axis.fields.every((path) => /^(estimator|simulation)\./.test(path));
  const isLabelled = isFew && marks.some((own) => own.length > 1) && new Set(all.map(({ label }) => label)).size > 1;
  const position = { x: 'seconds', y: 'value' };

  function drawing(width: number): PlotOptions {
    // With room at the sides for labels.
    const times = paddedDomain(
      'log',
      all.map(({ seconds }) => seconds),
      0.15,
    );
    const x = scaleOver('log', times, 'CPU time per run', ticksAcross(width));
    const y = scaleFor(
      'log',
      all.map(({ value }) => value),
      shown.title,
    );
    const frame = framed(
      width,
      { ...x, tickFormat: (tick) => formatDuration(tick).replace('.0 ', ' ') },
      shown.isShare ? inPercent(y) : y,
      [],
    );
    const diagonals = measure ? [] : equalWorkLines(x.domain, y.domain);
    return {
      ...frame,
      marks: [
        frame.marks,
        link(diagonals, {
          x1: 'x1',
          y1: 'y1',
          x2: 'x2',
          y2: 'y2',
          stroke: MUTED,
          strokeOpacity: 0.35,
          strokeWidth: 0.75,
        }),
        marks.map((own, index) => [
          isJoined ? seriesLine(own, index, position) : null,
          seriesDots(own, index, position, isFew ? 1 : 0.5),
        ]),
        isLabelled ? labels(marks, width, frame, x.domain, y.domain) : null,
        tips(all, position, ({ point }) => describe(point)),
      ],
    };
  }

  const sentences = [
    shown.meaning,
    isLabelled && `Marks are labelled by ${axis.line?.title ?? axis.title} where there is room.`,
    !measure && 'Each grey diagonal is ten times as efficient as the one above.',
  ];
  return {
    title: `${measure?.title ?? 'Error'} against CPU time`,
    caption: captionOf(sweep, sentences),
    legend: legendOf(sweep, isJoined),
    drawing,
  };
}

function errorMeasure({ series }: Sweep): Measure {
  const countsBias = series.every(({ points }) =>
    points.every(({ reference, runs }) => runs === 0 || reference?.price),
  );
  return {
    title: 'relative error of a run',
    meaning: countsBias ? 'The error is against the reference.' : 'The error is the cv.',
    isShare: true,
    value: ({ reference, cv }) =>
      cv && countsBias && reference ? (reference.rmse ?? 0) / Math.abs(reference.price) : cv,
  };
}

/** Each label goes beside its mark, on a side where it covers no other. The ends of a series choose first. */
function labels(
  marks: readonly Mark[][],
  width: number,
  frame: PlotOptions,
  xDomain: Domain,
  yDomain: Domain,
): Markish[] {
  const { marginLeft = 0, marginRight = 0, marginTop = 0, marginBottom = 0, height = 0 } = frame;
  const share = (value: number, [low, high]: Domain): number => Math.log(value / low) / Math.log(high / low);
  const placeOf = ({ seconds, value }: Mark): { x: number; y: number } => ({
    x: marginLeft + share(seconds, xDomain) * (width - marginLeft - marginRight),
    y: share(value, yDomain) * (height - marginTop - marginBottom),
  });
  const taken = marks
    .flat()
    .map(placeOf)
    .map(({ x, y }) => ({ left: x - 5, right: x + 5, y, reach: 9 }));
  const ends = marks.flatMap((own) => own.filter((_, rank) => rank === 0 || rank === own.length - 1).reverse());
  const sides = [
    { dx: 8, textAnchor: 'start' as const, marks: [] as Mark[] },
    { dx: -8, textAnchor: 'end' as const, marks: [] as Mark[] },
  ];
  for (const mark of new Set([...ends, ...marks.flat()])) {
    const [{ x, y }, length] = [placeOf(mark), widthOf([mark.label])];
    for (const { dx, marks: placed } of sides) {
      const [left, right] = dx > 0 ? [x + dx, x + dx + length] : [x + dx - length, x + dx];
      const covers = taken.some((box) => box.left < right && left < box.right && Math.abs(box.y - y) < box.reach);
      if (covers || left < marginLeft || right > width) continue;
      taken.push({ left, right, y, reach: LINE_HEIGHT - 2 });
      placed.push(mark);
      break;
    }
  }
  return sides.map(({ marks: placed, ...side }) =>
    text(placed, { x: 'seconds', y: 'value', text: 'label', fill: INK, fontSize: 10, ...side }),
  );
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
