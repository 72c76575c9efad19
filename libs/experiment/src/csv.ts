import {
  inOutputOrder,
  OUTPUT_FIGURES,
  outputNames,
  outputOf,
  readerOf,
  type HasOutputs,
  type HistoryPoint,
  type PointResult,
  type RunResult,
  type Total,
  type Warning,
} from '@tailrun/documents';
import { SECTIONS } from '@tailrun/pricing';
import { stringify } from 'csv-stringify/sync';
import { LIMITS } from './limits';

/** A header, and how to take its cell from a row. */
export type CsvColumn<Row> = readonly [string, (row: Row) => unknown];

/** Numbers keep every digit, what is undefined is empty, and lists and mappings are JSON. */
function cellOf(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (typeof value !== 'string') return JSON.stringify(value);
  // A spreadsheet runs text that starts like a formula, even after blanks. An apostrophe keeps it text.
  return /^([\t\r\n]|\s*[=+\-@＝＋－＠])/.test(value) ? `'${value}` : value;
}

function lines(rows: unknown[][]): string {
  // Spreadsheets in some locales also split at semicolons and tabs, which could start a cell with a formula.
  return stringify(
    rows.map((row) => row.map(cellOf)),
    { quoted_match: /[;\t\r]/ },
  );
}

export function csvHeader<Row>(columns: readonly CsvColumn<Row>[]): string {
  return lines([columns.map(([header]) => header)]);
}

export function csvRows<Row>(columns: readonly CsvColumn<Row>[], rows: readonly Row[]): string {
  return lines(rows.map((row) => columns.map(([, cell]) => cell(row))));
}

export function toCsv<Row>(columns: readonly CsvColumn<Row>[], rows: readonly Row[]): string {
  return csvHeader(columns) + csvRows(columns, rows);
}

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

export function runColumns(outputs: readonly string[] = []): CsvColumn<RunResult>[] {
  return [...RUN_COLUMNS, ...outputColumns(outputs, words('estimate stdError interval.0 interval.1'))];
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
