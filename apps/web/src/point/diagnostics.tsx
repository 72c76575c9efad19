import {
  formatCount,
  formatNumber,
  formatParameter,
  nameOf,
  type PointResult,
  type RunResult,
} from '@tailrun/documents';
import { curvesFigure } from '@tailrun/views/figures';
import { useMemo, useState, type ReactNode } from 'react';
import { Facts, type Fact } from '../ui/facts';
import { Select } from '../ui/fields';
import { FigureCard } from '../ui/figure';
import { PagedTable } from '../ui/paged-table';
import type { Column } from '../ui/table';
import { builtInCurves, hasKnownDiagnostics, inWords, isNumbers, listCurves, recordsIn } from './diagnostic-curves';

const RUNS_OFFERED = 500;
/** A longer list of numbers is a table. */
const LONGEST_FACT = 64;

const BUILT_IN_TITLES = new Map([
  ['alpha', 'α, weak order'],
  ['beta', 'β, order of the variance'],
  ['gamma', 'γ, order of the cost'],
]);

/** What the estimator said about one run, chosen among those that have diagnostics. */
export function Diagnostics({
  estimator,
  runs,
}: Pick<PointResult, 'estimator'> & { runs: readonly RunResult[] }): ReactNode {
  const [chosen, choose] = useState('');
  const offered = runs.filter(({ diagnostics }) => Object.keys(diagnostics).length > 0).slice(0, RUNS_OFFERED);
  const run = offered.find((one) => String(one.run) === chosen) ?? offered.at(0);
  // A plug-in's `levels` or `alpha` need not mean what ours do.
  const isKnown = hasKnownDiagnostics(estimator.type);
  const figures = useMemo(() => {
    const diagnostics = run?.diagnostics ?? {};
    return (isKnown ? builtInCurves(diagnostics) : listCurves(diagnostics, nameOf(estimator))).map(curvesFigure);
  }, [run, isKnown, estimator]);
  if (!run) return null;

  const isDrawnOnly = ([name, value]: [string, unknown]): boolean =>
    isKnown && (name === 'drifts' || (name === 'levels' && isNumbers(value)));
  const entries = Object.entries(run.diagnostics)
    .filter((entry) => !isDrawnOnly(entry))
    .map(([name, value]) => ({
      name,
      value,
      records:
        isNumbers(value) && value.length > LONGEST_FACT ? value.map((one) => ({ value: one })) : recordsIn(value),
    }));
  const facts = entries
    .filter(({ records }) => records.length === 0)
    .map(({ name, value }): Fact => [(isKnown && BUILT_IN_TITLES.get(name)) || inWords(name), describe(value)]);
  return (
    <section className="stack">
      <div className="section-head">
        <h2>Diagnostics</h2>
        <Select
          label="Of run"
          value={String(run.run)}
          options={offered.map((one) => [String(one.run), String(one.run)])}
          onChange={choose}
        />
      </div>
      {facts.length > 0 && (
        <div className="card">
          <Facts layout="row" facts={facts} />
        </div>
      )}
      <div className="figures">
        {figures.map((figure, index) => (
          <FigureCard key={index} figure={figure} />
        ))}
      </div>
      {entries.map(
        ({ name, records }) =>
          records.length > 0 && (
            <RecordTable
              key={name}
              title={inWords(name)}
              counter={isKnown && name === 'levels' ? 'Level' : '#'}
              records={records}
            />
          ),
      )}
    </section>
  );
}

function RecordTable({
  title,
  counter,
  records,
}: {
  title: string;
  counter: string;
  records: Record<string, unknown>[];
}): ReactNode {
  const fields = [...new Set(records.flatMap((record) => Object.keys(record)))];
  const columns: Column<number>[] = [
    { title: counter, kind: 'figure', text: String, value: (row) => row },
    ...fields.map((field): Column<number> => {
      const column = { title: inWords(field), text: (row: number) => describe(records[row][field]) };
      const isNumeric = records.every((record) => typeof (record[field] ?? 0) === 'number');
      return isNumeric ? { ...column, kind: 'figure', value: (row) => records[row][field] as number } : column;
    }),
  ];
  return (
    <>
      <h3>{title}</h3>
      <PagedTable label={title} columns={columns} rows={[...records.keys()]} />
    </>
  );
}

function describe(value: unknown): string {
  if (isNumbers(value)) return value.map(describe).join('; ');
  if (typeof value !== 'number') return formatParameter(value);
  return Math.abs(value) < 1e15 && (Number.isInteger(value) || (value >= 1000 && value < 1e9))
    ? formatCount(value)
    : formatNumber(value);
}
