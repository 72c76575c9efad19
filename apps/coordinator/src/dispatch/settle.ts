import { failedRun } from '@tailrun/documents';
import { runSeed } from '@tailrun/experiment';
import {
  addToBacklog,
  changeCounts,
  chargeExperiment,
  findPoints,
  insertRuns,
  REFERENCE_RUN,
  saveReferences,
  type Experiment,
  type ReturnedBatch,
  type RunRange,
  type Sql,
} from '@tailrun/store';
import { chunks } from './chunks';
import { reviewPoints } from './summaries';

/** Machines die for reasons of their own, so a run is blamed only when this many have died holding it. */
const MAX_LOSSES = 10;
const TALLIES_AT_ONCE = 500;

/** Accounts for batches that have been taken off the table: stored runs are counted, and the rest go back. */
export async function settle(sql: Sql, experiment: Experiment, batches: readonly ReturnedBatch[]): Promise<void> {
  const outcomes = batches.flatMap(({ outcome }) => outcome ?? []);
  const tallies = outcomes.flatMap((outcome) => outcome.tallies);
  const references = outcomes.flatMap((outcome) => outcome.references);
  const unfinished = batches.flatMap(({ outcome, ranges }) => outcome?.unfinished ?? ranges);
  const busySeconds = outcomes.reduce((seconds, outcome) => seconds + outcome.busySeconds, 0);

  let work = 0;
  for (const some of chunks(tallies, TALLIES_AT_ONCE)) work += await changeCounts(sql, experiment.id, some);
  if (outcomes.length > 0) await chargeExperiment(sql, experiment.id, busySeconds, work);
  await saveReferences(sql, experiment.id, references);
  await addToBacklog(sql, experiment.id, unfinished, { reuse: false });

  const touched = [...tallies, ...references].map(({ point }) => point);
  await reviewPoints(sql, experiment, touched, { always: experiment.status === 'paused' });
}

/** Takes back the runs of batches whose worker has vanished, and returns how many of them it has failed instead. */
export async function recover(sql: Sql, experiment: Experiment, batches: readonly ReturnedBatch[]): Promise<number> {
  const lost = batches.flatMap(({ ranges }) => ranges).map((range) => ({ ...range, losses: range.losses + 1 }));
  const isHopeless = ({ from, to, losses }: RunRange): boolean => losses >= MAX_LOSSES && to - from === 1;
  const worthAnotherTry = lost.filter((range) => !isHopeless(range));
  await addToBacklog(sql, experiment.id, worthAnotherTry, { reuse: false });
  const hopeless = lost.filter(isHopeless);
  for (const range of hopeless) await giveUp(sql, experiment, range);
  return hopeless.filter(({ from }) => from !== REFERENCE_RUN).length;
}

async function giveUp(sql: Sql, experiment: Experiment, { point, from: run, losses }: RunRange): Promise<void> {
  if (run === REFERENCE_RUN) return saveReferences(sql, experiment.id, [{ point, reference: null }]);
  const [{ key }] = await findPoints(sql, experiment.id, [point]);
  const cause = `${losses} workers vanished while computing this run, which may be what ends them`;
  const identity = { point, run, seed: runSeed(experiment, key, run), engine: experiment.engine };
  await insertRuns(sql, experiment.id, [failedRun(identity, cause)]);
  await changeCounts(sql, experiment.id, [{ point, failed: 1 }]);
  await reviewPoints(sql, experiment, [point], { always: true });
}
