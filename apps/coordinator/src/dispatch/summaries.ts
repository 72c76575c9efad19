import { runsWanted, summarisePoint, type RunOutcome } from '@tailrun/experiment';
import {
  addToBacklog,
  changeCounts,
  findPoints,
  markSummarised,
  readOutcomes,
  runRange,
  saveSummaries,
  type Experiment,
  type PointRow,
  type RunRange,
  type Sql,
} from '@tailrun/store';
import { chunks } from './chunks';

/** An unfinished point is summarised again each time it has grown by this much, which keeps the total cost linear. */
const GROWTH_BETWEEN_SUMMARIES = 1.25;
const POINTS_AT_ONCE = 500;
const RUNS_AT_ONCE = 10_000;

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
  for (const some of chunks([...new Set(indexes)], POINTS_AT_ONCE)) {
    const points = await findPoints(sql, experiment.id, some);
    const due = points.filter((point) => always || isDue(point));
    for (const group of chunks(due, RUNS_AT_ONCE, endedRuns)) await summarise(sql, experiment, group);
  }
}

function endedRuns(point: PointRow): number {
  return point.done + point.failed;
}

function isDue(point: PointRow): boolean {
  return endedRuns(point) === point.target || endedRuns(point) > GROWTH_BETWEEN_SUMMARIES * point.summarised;
}

async function summarise(sql: Sql, experiment: Experiment, points: readonly PointRow[]): Promise<void> {
  const indexes = points.map((point) => point.index);
  const outcomes = new Map<number, RunOutcome[]>(indexes.map((index) => [index, []]));
  for (const outcome of await readOutcomes(sql, experiment.id, indexes)) outcomes.get(outcome.point)?.push(outcome);

  const waves: RunRange[] = [];
  const summaries = points.map(({ index, parameters, definition, reference, target }) => {
    const runs = outcomes.get(index) ?? [];
    // A wave is judged only when it is whole, so the number of runs does not depend on who finished first.
    const wanted = runs.length === target ? runsWanted(experiment.runs, runs) : target;
    if (wanted > target) waves.push(runRange(index, target, wanted));
    return summarisePoint({ index, parameters, point: definition }, runs, { reference, target: experiment.runs });
  });
  await saveSummaries(sql, experiment.id, summaries);
  await markSummarised(sql, experiment.id, indexes);
  await addRuns(sql, experiment, waves);
}
