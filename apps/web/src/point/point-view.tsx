import {
  formatDuration,
  formatEstimate,
  formatNumber,
  formatParameter,
  nameOf,
  outputNames,
  outputOf,
  pointAsOutput,
  runAsOutput,
  type PointResult,
  type RunResult,
} from '@tailrun/documents';
import { useMemo, useState, type ReactNode } from 'react';
import { Link } from 'wouter';
import { warningsColumn } from '../result/columns';
import { OutputSelect, OutputsTable, useOutputChoice } from '../result/outputs';
import { Facts, type Fact } from '../ui/facts';
import { Notice } from '../ui/notice';
import { PagedTable } from '../ui/paged-table';
import type { Column } from '../ui/table';
import { Diagnostics } from './diagnostics';
import { RunFigures } from './run-figures';
import { PointSummary } from './summary';

const MOST_OUTPUT_COLUMNS = 12;

const RUN_COLUMNS: Column<RunResult>[] = [
  { title: 'Run', align: 'decimal', text: ({ run }) => String(run), sortValue: ({ run }) => run },
  {
    title: 'Estimate ± error',
    hint: "The run's own estimate of its error",
    align: 'estimate',
    strong: true,
    text: ({ estimate, stdError }) => formatEstimate(estimate, stdError),
    sortValue: ({ estimate }) => estimate,
  },
  { title: 'Failure', wraps: true, text: ({ error }) => error ?? '' },
  {
    title: 'Probability',
    align: 'decimal',
    text: ({ probability }) => formatNumber(probability),
    sortValue: ({ probability }) => probability,
  },
  {
    title: 'CPU',
    align: 'unit',
    text: ({ cpuSeconds }) => formatDuration(cpuSeconds),
    sortValue: ({ cpuSeconds }) => cpuSeconds,
  },
  { title: 'Seed', align: 'decimal', text: ({ seed }) => String(seed) },
  { title: 'Worker', spare: true, text: ({ worker }) => worker ?? '' },
  { title: 'Engine', spare: true, text: ({ engine }) => engine },
  warningsColumn,
];

interface PointViewProps {
  point: PointResult;
  runs: readonly RunResult[];
  /** Why some runs or all are not shown. */
  runsNote?: ReactNode;
  moreRunColumns?: Column<RunResult>[];
}

/** One point with its runs, in the dashboard and in the report. */
export function PointView({ point, runs, runsNote, moreRunColumns = [] }: PointViewProps): ReactNode {
  const points = useMemo(() => [point], [point]);
  return (
    <>
      <PointSummary point={point} />
      <OutputsTable points={points} />
      {point.warnings.map(({ code, message }, index) => (
        <Notice key={index} tone="warning" title={code}>
          {message}
        </Notice>
      ))}
      {runsNote}
      {runs.length > 0 && <ChosenFigures points={points} runs={runs} />}
      <Diagnostics runs={runs} />
      <Definition point={point} />
      {runs.length > 0 && (
        <section>
          <h2>Runs</h2>
          <PagedTable
            label="Runs"
            columns={[...RUN_COLUMNS.toSpliced(2, 0, ...outputRunColumns(points)), ...moreRunColumns]}
            rows={runs}
            pageSize={20}
            keyOf={({ run }) => String(run)}
          />
        </section>
      )}
    </>
  );
}

function outputRunColumns(points: readonly PointResult[]): Column<RunResult>[] {
  return outputNames(points)
    .slice(0, MOST_OUTPUT_COLUMNS)
    .map((name) => ({
      title: name,
      align: 'estimate',
      text: (run) => formatEstimate(outputOf(run, name)?.estimate, outputOf(run, name)?.stdError),
      sortValue: (run) => outputOf(run, name)?.estimate,
    }));
}

/** The figures of the one point's price, or of the output that the reader chose. */
function ChosenFigures({ points, runs }: { points: readonly PointResult[]; runs: readonly RunResult[] }): ReactNode {
  const [choice, choose] = useState<string>();
  const { names, output } = useOutputChoice(points, choice);
  const shown = useMemo(
    () => (output === undefined ? runs : runs.map((run) => runAsOutput(run, output))),
    [runs, output],
  );
  const { reference } = output === undefined ? points[0] : pointAsOutput(points[0], output);
  return (
    <>
      {names.length > 0 && (
        <div className="plot-bar">
          <OutputSelect names={names} output={output} onChange={choose} />
        </div>
      )}
      <RunFigures runs={shown} reference={reference?.price} subject={output ?? 'price'} />
    </>
  );
}

function Definition({
  point: { model, contract, estimator, simulation, risk, reference },
}: {
  point: PointResult;
}): ReactNode {
  return (
    <section>
      <h2>Definition</h2>
      <div className="card definition">
        {Object.entries({
          Model: model,
          Contract: contract,
          Estimator: estimator,
          Simulation: simulation,
          ...(risk && { Risk: risk }),
        }).map(([title, section]) => (
          <div key={title}>
            <h3>{title}</h3>
            <Facts
              layout="list"
              facts={Object.entries(section).map(([name, value]): Fact => [name, formatParameter(value)])}
            />
          </div>
        ))}
        {reference && <p className="muted wide">Method of the reference price: {reference.method}</p>}
      </div>
    </section>
  );
}

interface PointHeaderProps {
  experiment: { name: string; pointCount: number };
  experimentHref: string;
  index: number;
  point?: PointResult;
  hrefOf(point: { index: number }): string;
}

export function PointHeader({ experiment, experimentHref, index, point, hrefOf }: PointHeaderProps): ReactNode {
  const swept = Object.entries(point?.parameters ?? {}).filter(([path]) => path.includes('.'));
  const types = point ? [point.model, point.contract, point.estimator].map(nameOf) : [];
  const step = (to: number, text: string): ReactNode =>
    to >= 0 &&
    to < experiment.pointCount && (
      <Link className="button" href={hrefOf({ index: to })}>
        {text}
      </Link>
    );
  return (
    <header className="page-head">
      <div>
        <h1>
          <Link href={experimentHref}>{experiment.name}</Link> <span className="muted">/</span>{' '}
          {point?.label ?? `Point ${index}`}
        </h1>
        <p className="muted">
          {[...types, ...swept.map(([path, value]) => `${path} = ${formatParameter(value)}`)].join(' · ')}
        </p>
      </div>
      <div className="controls">
        {step(index - 1, 'Previous point')}
        {step(index + 1, 'Next point')}
      </div>
    </header>
  );
}
