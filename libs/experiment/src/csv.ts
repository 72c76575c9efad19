import {
  describeAmong,
  inOutputOrder,
  isSection,
  OUTPUT_FIGURES,
  outputNames,
  outputOf,
  readerOf,
  type HasOutputs,
  type HistoryPoint,
  type NamedRow,
  type PointResult,
  type RunResult,
  type Total,
  type Warning,
} from '@tailrun/documents';
import type { CsvColumn } from '@tailrun/documents/csv';
import { SECTIONS } from '@tailrun/pricing';
import { LIMITS } from './limits';

/** A column named by its path in the JSON document, which is also its name in a query. */
function at<Row>(path: string): CsvColumn<Row> {
  return [path, readerOf(path)];
}

function words(list: string): string[] {
  return list.trim().split(/\s+/);
}

const WARNINGS: CsvColumn<{ warnings: Warning[] }> = [
  'warnings',
  (row) => row.warnings.map(({ code }) => code).join(' '),
];

/** Columns such as `outputs.delta.mean`. Past the limit on their number, one more holds all outputs as JSON. */
function outputColumns(names: readonly string[], figures: readonly string[]): CsvColumn<HasOutputs<object>>[] {
  const columns = names.slice(0, LIMITS.csvOutputs).flatMap((name) =>
    figures.map((figure): CsvColumn<HasOutputs<object>> => {
      const read = readerOf(figure);
      return [`outputs.${name}.${figure}`, (row) => read(outputOf(row, name))];
    }),
  );
  return names.length > LIMITS.csvOutputs ? [...columns, at('outputs')] : columns;
}

const RUN_COLUMNS: readonly CsvColumn<RunResult>[] = [
  ...words(`
    point run seed estimate stdError interval.0 interval.1 discretisationBias probability pathSteps cpuSeconds worker
    diagnostics`).map(at),
  WARNINGS,
  at('error'),
  at('engine'),
];

/** `points` are the experiment's, in order. Their columns come last, so that the others keep their places. */
export function runColumns(outputs: readonly string[], points: readonly NamedRow[]): CsvColumn<RunResult>[] {
  return [
    ...RUN_COLUMNS,
    ...outputColumns(outputs, words('estimate stdError interval.0 interval.1')),
    at('processor'),
    ...sweptColumns(points).map(([header, cell]): CsvColumn<RunResult> => [header, ({ point }) => cell(points[point])]),
  ];
}

/** The swept values and the label. A section that is swept whole gives its name in tables, and each of its fields. */
function sweptColumns(points: readonly NamedRow[]): CsvColumn<NamedRow>[] {
  const paths = new Set(points.flatMap(({ parameters }) => Object.keys(parameters)));
  paths.delete('label');
  const columns = [...paths].flatMap((path): CsvColumn<NamedRow>[] => {
    const valueOf = ({ parameters }: NamedRow): unknown => parameters[path];
    const sections = path.includes('.') ? [] : points.map(valueOf).filter(isSection);
    if (sections.length === 0) return [[path, valueOf]];
    const describe = describeAmong(sections);
    const fields = [...new Set(sections.flatMap(Object.keys))].filter((field) => !paths.has(`${path}.${field}`));
    return [
      [path, (point) => valueOf(point) && describe(valueOf(point))],
      ...fields.map((field): CsvColumn<NamedRow> => [
        `${path}.${field}`,
        (point) => (valueOf(point) as Record<string, unknown> | undefined)?.[field],
      ]),
    ];
  });
  return points.some(({ label }) => label !== undefined) ? [...columns, at('label')] : columns;
}

export function totalColumns(totals: readonly Total[]): CsvColumn<Total>[] {
  const swept = Object.keys(totals[0]?.parameters ?? {});
  return [
    ...swept.map((path): CsvColumn<Total> => [path, ({ parameters }) => parameters[path]]),
    ...words('mean stdError interval.0 interval.1').map(at),
    WARNINGS,
    ...outputColumns(outputNames(totals), words('mean stdError interval.0 interval.1')),
  ];
}

const EXPERIMENT_FIELDS = words('experiment.id experiment.name experiment.tags experiment.createdAt');
const STATISTICS = words(`
  runs failed reused mean variance stdError interval.0 interval.1 discretisationBias cv relativeError
  probability.mean probability.cv cpuSeconds.total cpuSeconds.mean cpuSeconds.median cpuSeconds.p95 pathSteps
  workVariance reference.price reference.method reference.bias reference.z reference.rmse reference.coverage`);

/** Points differ in their fields, so the columns are gathered from all of them before any row is written. */
export class PointColumns {
  private inHistory = false;
  private hasLabels = false;
  private readonly swept = new Set<string>();
  private readonly fields = new Map(SECTIONS.map((section) => [section, new Set<string>()]));
  private readonly asked = new Set<string>();
  private readonly outputs = new Set<string>();

  add(points: readonly (PointResult | HistoryPoint)[]): this {
    for (const point of points) {
      this.inHistory ||= 'experiment' in point;
      this.hasLabels ||= point.label !== undefined;
      for (const path of Object.keys(point.parameters)) if (path.includes('.')) this.swept.add(path);
      if (point.greeks) this.asked.add('greeks');
      for (const field of Object.keys(point.risk ?? {})) this.asked.add(`risk.${field}`);
      for (const name of Object.keys(point.outputs ?? {}))
        if (this.outputs.size <= LIMITS.csvOutputs) this.outputs.add(name);
      for (const [section, paths] of this.fields) {
        for (const field of Object.keys(point[section])) paths.add(`${section}.${field}`);
      }
    }
    return this;
  }

  list(): CsvColumn<PointResult>[] {
    const fields = [...this.fields.values()].flatMap((paths) => [...paths]);
    const names = [...(this.inHistory ? EXPERIMENT_FIELDS : []), 'index', ...(this.hasLabels ? ['label'] : [])];
    const paths = [...names, ...this.swept, ...fields, ...STATISTICS];
    const asked = [...this.asked].filter((path) => !this.swept.has(path));
    const outputs = outputColumns(inOutputOrder(this.outputs), OUTPUT_FIGURES);
    return [...[...new Set(paths)].map(at), WARNINGS, ...asked.map(at), ...outputs];
  }
}
