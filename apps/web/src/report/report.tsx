import { hasEnded, runsDone, type ReportData } from '@tailrun/documents';
import type { Choices } from '@tailrun/views';
import { useCallback, useMemo, useState, type ReactNode } from 'react';
import { useLocation, useRoute } from 'wouter';
import { ComparisonView } from '../comparison/comparison-view';
import { ExperimentHeader, Spec } from '../experiment/header';
import { PointHeader, PointView } from '../point/point-view';
import { ResultView } from '../result/result-view';
import { ErrorBoundary } from '../ui/error-boundary';
import { Notice } from '../ui/notice';
import { usePageFocus } from '../ui/use-page-focus';

const hrefOf = ({ index }: { index: number }): string => `/points/${index}`;

/** The experiment, or the one point that the address names after its #. */
export function Report({ experiment, points, totals, runs, comparison }: ReportData): ReactNode {
  const [path] = useLocation();
  const main = usePageFocus(path);
  const [, parameters] = useRoute('/points/:index');
  const point = points.find(({ index }) => String(index) === parameters?.index);
  const ownRuns = useMemo(() => runs?.filter((run) => run.point === point?.index) ?? [], [runs, point]);
  const [choices, setChoices] = useState<Choices>({});
  const choose = useCallback((changes: Choices) => setChoices((current) => ({ ...current, ...changes })), []);
  const runsNote = !runs && (
    <Notice tone="info">
      The experiment has too many runs for a report. The dashboard and <code>tailrun runs</code> show them.
    </Notice>
  );

  return (
    <main ref={main} tabIndex={-1}>
      <ErrorBoundary key={path} what="this report">
        {point ? (
          <>
            <PointHeader experiment={experiment} experimentHref="/" index={point.index} point={point} hrefOf={hrefOf} />
            <PointView point={point} runs={ownRuns} runsNote={runsNote} />
          </>
        ) : (
          <>
            <ExperimentHeader experiment={experiment} />
            {!hasEnded(experiment.status) && (
              <Notice tone="info">This report was made with {runsDone(experiment)}.</Notice>
            )}
            <ResultView
              spec={experiment.spec}
              points={points}
              totals={totals}
              choices={choices}
              onChoose={choose}
              hrefOf={hrefOf}
            />
            {comparison && comparison.groups.length > 0 && (
              <section>
                <h2>Comparison</h2>
                <ComparisonView comparison={comparison} hrefOf={hrefOf} />
              </section>
            )}
            <Spec experiment={experiment} />
          </>
        )}
      </ErrorBoundary>
    </main>
  );
}
