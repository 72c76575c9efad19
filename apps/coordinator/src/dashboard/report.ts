import type { ExperimentDetail, ReportData, RunResult } from '@tailrun/documents';
import { readPointResults, readRuns, type Experiment, type Sql } from '@tailrun/store';
import { compareExperiments } from '../history/compare-experiments';
import { inertJson, reportFrame } from './report-page';

/** Beyond this a report leaves out single runs and the comparison, so that it stays a file that one can send. */
const MOST_RUNS = 20_000;
const POINTS_AT_ONCE = 500;
const RUNS_AT_ONCE = 1000;

/** The report's text. All that may fail early is read first; the points, which may be many, follow as it is sent. */
export async function writeReport(
  sql: Sql,
  stored: Experiment,
  experiment: ExperimentDetail,
): Promise<AsyncIterable<string>> {
  const { before, after } = await reportFrame(experiment.name);
  const isSmall = experiment.progress.total <= MOST_RUNS;
  const head: Omit<ReportData, 'points'> = {
    experiment,
    runs: isSmall ? await readSlimRuns(sql, stored.id) : null,
    comparison: isSmall ? await compareWithin(sql, stored) : null,
  };
  return (async function* () {
    yield `${before}${inertJson(head).slice(0, -1)},"points":[`;
    for (let from = 0; from < stored.pointCount; from += POINTS_AT_ONCE) {
      const points = await readPointResults(sql, stored.id, from, POINTS_AT_ONCE);
      if (points.length === 0) throw new Error('The experiment was deleted while its report was being sent');
      yield (from > 0 ? ',' : '') + inertJson(points).slice(1, -1);
    }
    yield `]}${after}`;
  })();
}

/** Every run, but the diagnostics of only one for each point: they are most of a run's size. */
async function readSlimRuns(sql: Sql, id: string): Promise<RunResult[]> {
  const runs: RunResult[] = [];
  const explained = new Set<number>();
  let page: RunResult[];
  do {
    page = await readRuns(sql, id, { after: runs.at(-1), limit: RUNS_AT_ONCE });
    for (const run of page) {
      runs.push(explained.has(run.point) ? { ...run, diagnostics: {} } : run);
      if (run.estimate !== null) explained.add(run.point);
    }
  } while (page.length === RUNS_AT_ONCE);
  return runs;
}

async function compareWithin(sql: Sql, { id }: Experiment): Promise<ReportData['comparison']> {
  const { groups } = await compareExperiments(sql, [id]);
  return { groups: groups.filter(({ entries }) => entries.length > 1) };
}
