import { formatCount, formatNumber, formatParameter, type RunResult } from '@tailrun/documents';
import { useMemo, useState, type ReactNode } from 'react';
import { CurvesFigure } from '../plots/curves';
import { Facts, type Fact } from '../ui/facts';
import { Select } from '../ui/fields';
import { Table, type Column } from '../ui/table';
import { diagnosticCurves, isNumbers, recordsIn } from './diagnostic-curves';

const RUNS_OFFERED = 500;

/** What the estimator said about one run, chosen among those that have diagnostics. */
export function Diagnostics({ runs }: { runs: readonly RunResult[] }): ReactNode {
  const [chosen, choose] = useState('');
  const offered = runs.filter(({ diagnostics }) => Object.keys(diagnostics).length > 0).slice(0, RUNS_OFFERED);
  const run = offered.find((one) => String(one.run) === chosen) ?? offered.at(0);
  const figures = useMemo(() => (run ? diagnosticCurves(run.diagnostics) : []), [run]);
  if (!run) return null;

  const entries = Object.entries(run.diagnostics).filter(
    ([name, value]) => name !== 'drifts' && !(name === 'levels' && isNumbers(value)),
  );
  const tables = entries.filter(([, value]) => recordsIn(value).length > 0);
  const facts = entries
    .filter((entry) => !tables.includes(entry))
    .map(([name, value]): Fact => [inWords(name), describe(value)]);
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
        {figures.map((spec) => (
          <CurvesFigure key={spec.title} spec={spec} />
        ))}
        {tables.map(([name, value]) => (
          <RecordTable key={name} name={name} records={recordsIn(value)} />
        ))}
      </div>
    </section>
  );
}

function RecordTable({ name, records }: { name: string; records: Record<string, unknown>[] }): ReactNode {
  const fields = [...new Set(records.flatMap((record) => Object.keys(record)))];
  const columns: Column<number>[] = [
    { title: name === 'levels' ? 'Level' : inWords(name), align: 'decimal', text: String },
    ...fields.map((field): Column<number> => ({
      title: inWords(field),
      align: 'decimal',
      text: (row) => describe(records[row][field]),
    })),
  ];
  return <Table label={inWords(name)} columns={columns} rows={[...records.keys()]} />;
}

const GREEK: Partial<Record<string, string>> = {
  alpha: 'α, weak order',
  beta: 'β, order of the variance',
  gamma: 'γ, order of the cost',
};

/** acceptanceRate becomes "Acceptance rate". */
function inWords(name: string): string {
  return (
    GREEK[name] ??
    name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`).replace(/^./, (first) => first.toUpperCase())
  );
}

function describe(value: unknown): string {
  if (isNumbers(value)) return value.map(describe).join(', ');
  if (typeof value !== 'number') return formatParameter(value);
  return Number.isInteger(value) || (value >= 1000 && value < 1e9) ? formatCount(value) : formatNumber(value);
}
