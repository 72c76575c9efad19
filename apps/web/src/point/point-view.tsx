import {
  formatParameter,
  nameOf,
  pointAsOutput,
  runAsOutput,
  type PointResult,
  type RunResult,
} from '@tailrun/documents';
import { runsTable } from '@tailrun/views';
import { runFigures } from '@tailrun/views/figures';
import { useMemo, useState, type ReactNode } from 'react';
import { Link } from 'wouter';
import { OutputSelect, OutputsTable, useOutputChoice } from '../result/outputs';
import { Facts, type Fact } from '../ui/facts';
import { FigureCard } from '../ui/figure';
import { Notice } from '../ui/notice';
import { PagedTable } from '../ui/paged-table';
import type { Column } from '../ui/table';
import { withWholeNumbers } from '../ui/whole-numbers';
import { Diagnostics } from './diagnostics';
import { PointSummary } from './summary';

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
  const { columns } = useMemo(() => runsTable(runs, { detailed: true }), [runs]);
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
      <Diagnostics estimator={point.estimator} runs={runs} />
      <Definition point={point} />
      {runs.length > 0 && (
        <section>
          <h2>Runs</h2>
          <PagedTable
            label="Runs"
            columns={[...columns, ...moreRunColumns]}
            rows={runs}
            pageSize={20}
            keyOf={({ run }) => String(run)}
          />
        </section>
      )}
    </>
  );
}

/** The figures of the one point's price, or of the output that the reader chose. */
function ChosenFigures({ points, runs }: { points: readonly PointResult[]; runs: readonly RunResult[] }): ReactNode {
  const [choice, choose] = useState<string>();
  const { names, output } = useOutputChoice(points, choice);
  const figures = useMemo(() => {
    if (output === undefined) return runFigures(runs, 'price', points[0].reference?.price);
    const ofOutput = runs.map((run) => runAsOutput(run, output));
    return runFigures(ofOutput, output, pointAsOutput(points[0], output).reference?.price);
  }, [points, runs, output]);
  return (
    <>
      {names.length > 0 && (
        <div className="plot-bar">
          <OutputSelect names={names} output={output} onChange={choose} />
        </div>
      )}
      {figures.length === 0 && (
        <p className="muted">There is no spread to plot until two runs give different estimates.</p>
      )}
      <div className="figures">
        {figures.map((figure) => (
          <FigureCard key={figure.title} figure={figure} />
        ))}
      </div>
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
          {withWholeNumbers(
            [...types, ...swept.map(([path, value]) => `${path} = ${formatParameter(value)}`)].join(' · '),
          )}
        </p>
      </div>
      <div className="controls">
        {step(index - 1, 'Previous point')}
        {step(index + 1, 'Next point')}
      </div>
    </header>
  );
}
