// Named outputs. Users' own estimators choose their names, so a name may be any text, `constructor` included.
import { formatNumber } from './format';
import type { PointResult, RunResult, Total } from './result';

export const RISK_OUTPUTS = ['valueAtRisk', 'expectedShortfall'];

export interface HasOutputs<Value> {
  outputs?: Record<string, Value> | null;
}

export function outputOf<Value>({ outputs }: HasOutputs<Value>, name: string): Value | undefined {
  return outputs && Object.hasOwn(outputs, name) ? outputs[name] : undefined;
}

const USUAL_ORDER = ['delta', 'gamma', 'vega', 'rho', 'theta', 'model', 'contract', ...RISK_OUTPUTS];

/** The built-in ones in their usual order, and then the others by name, with `delta.2` before `delta.10`. */
export function inOutputOrder(names: Iterable<string>): string[] {
  const keyed = [...new Set(names)].map((name) => {
    const usual = USUAL_ORDER.indexOf(name.split('.')[0]);
    const text = name.replace(/\d+/g, (digits) => digits.padStart(10, '0'));
    return { name, rank: usual < 0 ? USUAL_ORDER.length : usual, text: `${text}\0${name}` };
  });
  return keyed.sort((a, b) => a.rank - b.rank || (a.text < b.text ? -1 : 1)).map(({ name }) => name);
}

/** Those that any of the rows has. */
export function outputNames(rows: readonly HasOutputs<unknown>[]): string[] {
  return inOutputOrder(rows.flatMap(({ outputs }) => (outputs ? Object.keys(outputs) : [])));
}

/** The point with an output's figures in the place of the price's, so that whatever shows a price can show an output. */
export function pointAsOutput<Point extends PointResult>(point: Point, name: string): Point {
  const unknown = {
    runs: 0,
    mean: null,
    variance: null,
    stdError: null,
    interval: null,
    cv: null,
    relativeError: null,
  };
  const { reference, ...figures } = outputOf(point, name) ?? { ...unknown, reference: null };
  const seconds = point.cpuSeconds.mean;
  return {
    ...point,
    ...figures,
    discretisationBias: point.discretisationBias === 0 ? 0 : null,
    workVariance: figures.cv === null || seconds === null ? null : figures.cv * figures.cv * seconds,
    reference: reference && { ...reference, price: reference.value },
  };
}

/** The same for a run. */
export function runAsOutput(run: RunResult, name: string): RunResult {
  return { ...run, ...(outputOf(run, name) ?? { estimate: null, stdError: null, interval: null }) };
}

/** A row for each output of each point, output by output. */
export function outputRows<Point extends PointResult>(points: readonly Point[]): (Point & { output: string })[] {
  const byName = new Map(outputNames(points).map((name) => [name, [] as (Point & { output: string })[]]));
  for (const point of points) {
    for (const output of Object.keys(point.outputs ?? {}))
      byName.get(output)?.push({ ...pointAsOutput(point, output), output });
  }
  return [...byName.values()].flat();
}

/** The figures of a point's output, by their paths within it. */
export const OUTPUT_FIGURES = `
  mean variance stdError interval.0 interval.1 cv relativeError runs
  reference.value reference.method reference.bias reference.z reference.rmse reference.coverage`
  .trim()
  .split(/\s+/);

/** The steps of `outputs.NAME.FIGURE`. A name may hold dots, so the figure is read from the end. */
export function splitOutputPath(path: string): string[] | undefined {
  const figure = OUTPUT_FIGURES.find((ending) => path.toLowerCase().endsWith(`.${ending.toLowerCase()}`));
  const name = figure && path.startsWith('outputs.') ? path.slice('outputs.'.length, -figure.length - 1) : '';
  return figure && name ? ['outputs', name, ...figure.split('.')] : undefined;
}

const OUTPUTS_DESCRIBED = 4;

/** The first few means, as `delta=0.521 gamma=0.0198`. */
export function describeOutputs({ outputs = {} }: PointResult): string {
  const described = Object.entries(outputs).map(([name, { mean }]) => `${name}=${formatNumber(mean)}`);
  return [...described.slice(0, OUTPUTS_DESCRIBED), ...(described.length > OUTPUTS_DESCRIBED ? ['…'] : [])].join(' ');
}

/** A row for each total's price, and one for each of its outputs. Without outputs, no row names what it sums. */
export function totalRows(totals: readonly Total[]): (Total & { output: string })[] {
  const hasOutputs = totals.some(({ outputs }) => outputs);
  return totals.flatMap((total) => [
    { ...total, output: hasOutputs ? 'price' : '' },
    ...Object.entries(total.outputs ?? {}).map(([output, sum]) => ({ ...total, ...sum, output, warnings: [] })),
  ]);
}
