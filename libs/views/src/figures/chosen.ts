// The one figure of a result that a few names ask for, as the command line gives them.
import type { PointResult } from '@tailrun/documents';
import { findAxes, findSwept, valueAt, type Axis, type SweptPath, type SweptResult } from '../sweep/axes';
import { ChoiceError } from '../sweep/choice-error';
import { canBeSeries, chooseLayout, SERIES_LIMIT, type Layout } from '../sweep/layout';
import { findField, totalsAsPoints, type Field } from '../sweep/measures';
import { efficiencyFigure } from './efficiency';
import type { Figure } from './figure';
import type { ScaleType } from './scales';
import { sweepFigure, sweepOf } from './sweep';

export interface FigureChoice {
  /** A swept path, or `cpuSeconds` for the error against the CPU time. */
  x?: string;
  /** A field or an output of the points, or `total` or `total.OUTPUT` of a book. */
  y?: string;
  /** A swept path, or `none`. */
  series?: string;
  /** `PATH=VALUE`, for the axes that are held. */
  at?: string[];
  scale?: ScaleType;
}

/** What stands for the sweep where there is a single point. */
const NO_AXIS = {
  key: '',
  title: '',
  paths: [],
  fields: [],
  line: null,
  variesEstimatorType: false,
  positions: new Map(),
};

export function chosenFigure(result: SweptResult, choice: FigureChoice): { figure: Figure; held: Layout['held'] } {
  const isAgainstTime = /^cpuSeconds(\.mean)?$/.test(choice.x ?? '');
  const { axes, ...field } = fieldOf(result, choice.y ?? 'price');
  const layout = layoutOf(axes, field.points, isAgainstTime ? { ...choice, x: undefined } : choice);
  const sweep = sweepOf(
    field.points.filter((point) => hasPlace(point, layout.x)),
    axes,
    layout,
    field.subject,
  );
  const figure = isAgainstTime
    ? efficiencyFigure(sweep, choice.y === undefined || field.measure.interval ? undefined : field.measure)
    : sweepFigure(sweep, field.measure, choice.scale);
  if (!figure) {
    const wanted = isAgainstTime ? 'two points with an error and a CPU time' : `a point with a ${field.measure.title}`;
    throw new ChoiceError(`There is nothing to plot yet: it takes ${wanted}.`);
  }
  return { figure, held: layout.held };
}

function fieldOf({ spec, points, totals }: SweptResult, name: string): Field & { axes: Axis[] } {
  const [isTotal, output = 'price'] = /^total(?:\.(.+))?$/.exec(name) ?? [];
  if (!isTotal || !totals) return { ...findField(name, points), axes: findAxes(spec, points) };
  const sums = totalsAsPoints(totals, points);
  const field = findField(output, sums);
  const title = `total ${field.measure.title}`;
  const measure = { ...field.measure, title, heading: title };
  return { ...field, measure, axes: findAxes({ sweep: spec.sweep }, sums) };
}

/** A field of a whole section, such as an estimator's samples, may be missing from some points. */
function hasPlace(point: PointResult, { key, paths }: Axis): boolean {
  return key === 'book' || paths.length !== 1 || valueAt(point, key) !== undefined;
}

function layoutOf(axes: readonly Axis[], points: readonly PointResult[], choice: FigureChoice): Layout {
  const find = (name: string): SweptPath => findSwept(name, axes, points);
  const at = (choice.at ?? []).map((setting) => readSetting(setting, find));
  const series = choice.series === undefined || choice.series === 'none' ? undefined : find(choice.series);
  const asked = choice.x === undefined ? undefined : find(choice.x);
  if (series && !canBeSeries(series.axis)) {
    throw new ChoiceError(
      `${choice.series} has ${series.axis.labels.length} values, and a figure tells ${SERIES_LIMIT} series apart at most.`,
    );
  }
  if (series && series.axis.key === asked?.axis.key)
    throw new ChoiceError(`${choice.x} cannot be both the x axis and the series.`);

  const free = axes.filter((axis) => ![asked, series, ...at].some((taken) => taken?.owner === axis));
  const x = asked
    ? findSwept(
        asked.axis.key,
        axes,
        points.filter((point) => hasPlace(point, asked.axis)),
      ).axis
    : free.length > 0
      ? chooseLayout(free, {}).x
      : (series?.owner ?? at[0]?.owner ?? { ...NO_AXIS, labels: [points[0].label ?? points[0].contract.type] });
  // Where one axis varies both the estimator and the field along x, each estimator is already a series.
  const splitsByName = asked?.owner.variesEstimatorType && asked.axis !== asked.owner;
  const wantsSeries = choice.series === undefined && !splitsByName;
  const usual = chooseLayout([x, ...free.filter((axis) => axis !== x)], {
    x: x.key,
    series: wantsSeries ? undefined : 'none',
  });
  return { x, series: series?.axis ?? usual.series, held: [...at, ...usual.held] };
}

function readSetting(setting: string, find: (name: string) => SweptPath): SweptPath & { position: number } {
  const [, name, value] = /^([^=]+)=(.*)$/.exec(setting) ?? [];
  if (name === undefined)
    throw new ChoiceError(`Expected PATH=VALUE, such as model.volatility=0.2, and not "${setting}".`);
  const swept = find(name);
  const { labels, line } = swept.axis;
  const number = value.endsWith('%') ? Number(`${value.slice(0, -1)}e-2`) : Number(value || NaN);
  const position = labels.findIndex(
    (label, at) => label === value || Number(label) === number || line?.coordinates[at] === number,
  );
  if (position >= 0) return { ...swept, position };
  const offered = [...labels.slice(0, SERIES_LIMIT), ...(labels.length > SERIES_LIMIT ? ['…'] : [])];
  throw new ChoiceError(`${name} is never ${value}. Choose from: ${offered.join('; ')}.`);
}
