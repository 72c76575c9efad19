import {
  addToBacklog,
  changeCounts,
  copyRuns,
  REFERENCE_RUN,
  runRange,
  saveReferences,
  takeReusable,
  type CopiedRange,
  type Experiment,
  type RunRange,
  type Sql,
} from '@tailrun/store';
import { reviewPoints } from './summaries';

/** Keeps a pass short, so that a large copy does not starve the workers. */
const RUNS_PER_PASS = 5000;

/** Copies some of the runs that other experiments have already stored, and leaves the gaps to be computed. */
export async function reuseStoredRuns(sql: Sql, experiment: Experiment): Promise<void> {
  const ranges = await takeReusable(sql, experiment.id, RUNS_PER_PASS);
  const now = ranges.map((range) => ({ ...range, to: Math.min(range.to, range.from + RUNS_PER_PASS) }));
  const later = ranges.map((range, i) => ({ ...range, from: now[i].to })).filter(({ from, to }) => from < to);

  const copies = await copyRuns(sql, experiment, now);
  const changes = copies.map(({ point, copied }) => ({ point, done: copied.length, reused: copied.length }));
  const references = copies.flatMap(({ point, from, donor }) =>
    from === REFERENCE_RUN && donor ? { point, reference: donor.reference } : [],
  );
  await changeCounts(sql, experiment.id, changes);
  await saveReferences(sql, experiment.id, references);
  await addToBacklog(sql, experiment.id, later, { reuse: true });
  await addToBacklog(sql, experiment.id, copies.flatMap(gapsIn), { reuse: false });
  await reviewPoints(
    sql,
    experiment,
    copies.map(({ point }) => point),
  );
}

function gapsIn({ point, from, to, copied, donor }: CopiedRange): RunRange[] {
  const gaps: RunRange[] = [];
  let next = from === REFERENCE_RUN && donor ? 0 : from;
  for (const run of [...copied, to]) {
    if (run > next) gaps.push(runRange(point, next, run));
    next = run + 1;
  }
  return gaps;
}
