import type { ExperimentDetail, ReportData, RunResult } from '@tailrun/documents';
import type { Experiment, Sql } from '@tailrun/store';
import { runPages } from '../experiments/stored-pages';
import { pointsAndTotals } from '../experiments/totals';
import { compareExperiments, countEstimates } from '../history/compare-experiments';
import { inertJson, reportFrame } from './report-page';

/** Beyond this a report leaves out single runs and the comparison, so that it stays a file that one can send. */
const MOST_RUNS = 20_000;
const MOST_ESTIMATES = 100_000;

/** The report's text. All that may fail early is read first; the points, which may be many, follow as it is sent. */
export async function writeReport(
  sql: Sql,
  stored: Experiment,
  experiment: ExperimentDetail,
): Promise<AsyncIterable<string>> {
  const { before, after } = await reportFrame(experiment.name);
  const { total } = experiment.progress;
  const isSmall = total <= MOST_RUNS && (await countEstimates(sql, stored, total)) <= MOST_ESTIMATES;
  const head: Omit<ReportData, 'points'> = {
    experiment,
    runs: isSmall ? await readSlimRuns(sql, stored) : null,
    comparison: isSmall ? await compareWithin(sql, stored) : null,
  };
  return (async function* () {
    yield `${before}${inertJson(head).slice(0, -1)},`;
    yield* pointsAndTotals(sql, stored, experiment.spec, inertJson);
    yield `}${after}`;
  })();
}

/** Every run, but the diagnostics of only one for each point: they are most of a run's size. */
async function readSlimRuns(sql: Sql, experiment: Experiment): Promise<RunResult[]> {
  const runs: RunResult[] = [];
  const explained = new Set<number>();
  for await (const page of runPages(sql, experiment)) {
    for (const run of page) {
      runs.push(explained.has(run.point) ? { ...run, diagnostics: {} } : run);
      if (run.estimate !== null) explained.add(run.point);
    }
  }
  return runs;
}

async function compareWithin(sql: Sql, { id }: Experiment): Promise<ReportData['comparison']> {
  const { groups, outputGroups } = await compareExperiments(sql, [id]);
  return { groups: groups.filter(({ entries }) => entries.length > 1), outputGroups };
}
