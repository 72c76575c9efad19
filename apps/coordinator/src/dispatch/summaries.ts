import { isActive, type PointResult } from '@tailrun/documents';
import { runsWanted, startSummary, type Summariser } from '@tailrun/experiment';
import {
  addToBacklog,
  changeCounts,
  findPoints,
  markSummarised,
  putOffSummaries,
  readOutcomes,
  readStalePoints,
  runRange,
  saveSummaries,
  saveSummariesLag,
  type Experiment,
  type PointRow,
  type RunRange,
  type Sql,
} from '@tailrun/store';
import { chunks } from './chunks';

/** An unfinished point is summarised again each time it has grown by a factor, which keeps the total cost linear. */
const GROWTH = { usual: 1.25, ofCheapRuns: 4 };
/** Runs are cheap if they took less than this many times as long as their summary would. */
const CHEAP_RATIO = 100;
const SUMMARY_SECONDS = { perPoint: 1e-3, perRun: 1e-5 };
/** Points that take turns fall due together. Summaries beyond this much are put off, so that workers are kept fed. */
const REVIEW_SECONDS = 1;
const POINTS_AT_ONCE = 500;
const RUNS_AT_ONCE = 5000;

/** Asks for further runs of points, from each range's start, which is the point's target so far. */
export async function addRuns(sql: Sql, experiment: Experiment, ranges: readonly RunRange[]): Promise<void> {
  for (const some of chunks(ranges, POINTS_AT_ONCE)) {
    const changes = some.map(({ point, from, to }) => ({ point, target: to - from }));
    await changeCounts(sql, experiment.id, changes);
    await addToBacklog(sql, experiment.id, some, { reuse: !experiment.fresh });
  }
}

/** Follows up a change to points' runs: renews their summaries when due or `always`, and starts their next waves. */
export async function reviewPoints(
  sql: Sql,
  experiment: Experiment,
  indexes: Iterable<number>,
  { always = false } = {},
): Promise<void> {
  let seconds = 0;
  for (const some of chunks([...new Set(indexes)], POINTS_AT_ONCE)) {
    const now: PointRow[] = [];
    const later: number[] = [];
    for (const point of await findPoints(sql, experiment.id, some)) {
      if (!always && !isDue(point)) continue;
      if (seconds < REVIEW_SECONDS) now.push(point);
      else later.push(point.index);
      seconds += summarySeconds(point);
    }
    for (const group of chunks(now, RUNS_AT_ONCE, endedRuns)) await summarise(sql, experiment, group);
    await putOffSummaries(sql, experiment.id, later);
  }
}

/** Makes some of the summaries that were put off. Once an experiment has stopped, every stored run is to count. */
export async function catchUp(sql: Sql, experiment: Experiment): Promise<void> {
  const limit = REVIEW_SECONDS / SUMMARY_SECONDS.perPoint;
  const stale = await readStalePoints(sql, experiment.id, { onlyPutOff: isActive(experiment), limit });
  await saveSummariesLag(sql, experiment.id, stale.length === limit);
  await reviewPoints(sql, experiment, stale, { always: true });
}

function endedRuns(point: PointRow): number {
  return point.done + point.failed;
}

function summarySeconds(point: PointRow): number {
  return SUMMARY_SECONDS.perPoint + endedRuns(point) * SUMMARY_SECONDS.perRun;
}

function isDue(point: PointRow): boolean {
  const runs = endedRuns(point);
  const newRunsSeconds = point.cpuSeconds * (1 - point.summarised / runs);
  if (runs === point.target) return true;
  if (newRunsSeconds > CHEAP_RATIO * summarySeconds(point)) return runs > GROWTH.usual * point.summarised;
  // Past halfway, a long summary would cost nearly as much as the final one, which is not far off.
  const isNearlyFinal = runs > RUNS_AT_ONCE && runs > point.target / 2 && point.summarised > 0;
  return runs > GROWTH.ofCheapRuns * point.summarised && !isNearlyFinal;
}

/** Of points with few runs between them, or of one with many, whose runs are read a page at a time. */
async function summarise(sql: Sql, experiment: Experiment, points: readonly PointRow[]): Promise<void> {
  const indexes = points.map((point) => point.index);
  const summarisers = new Map(points.map((point) => [point.index, summariserOf(experiment, point)]));
  const end = Math.max(...points.map(({ target }) => target));
  const step = endedRuns(points[0]) > RUNS_AT_ONCE ? RUNS_AT_ONCE : end;
  for (let from = 0; from < end; from += step) {
    const outcomes = await readOutcomes(sql, experiment.id, indexes, { from, to: from + step });
    for (const outcome of outcomes) summarisers.get(outcome.point)?.add(outcome);
  }

  const summaries = [...summarisers.values()].map((summariser) => summariser.finish());
  const waves = summaries.flatMap((summary, position) => nextWave(experiment, points[position], summary));
  await saveSummaries(sql, experiment.id, summaries);
  await markSummarised(sql, experiment.id, indexes);
  await addRuns(sql, experiment, waves);
}

function summariserOf(experiment: Experiment, point: PointRow): Summariser {
  const { index, parameters, definition, reference } = point;
  const options = { reference, target: experiment.runs };
  return startSummary({ index, parameters, point: definition }, endedRuns(point), options);
}

/** A wave is judged only when it is whole, so the number of runs does not depend on who finished first. */
function nextWave(experiment: Experiment, { index, target }: PointRow, summary: PointResult): RunRange[] {
  const wanted = summary.runs + summary.failed === target ? runsWanted(experiment.runs, summary) : target;
  return wanted > target ? [runRange(index, target, wanted)] : [];
}
