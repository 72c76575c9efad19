import type { Answer, Execution, Fault, Task } from '@tailrun/compute';
import { failedRun, type RunResult } from '@tailrun/documents';
import { runSeed } from '@tailrun/experiment';
import { ENGINE_VERSION } from '@tailrun/pricing';
import { REFERENCE_RUN, type BatchOutcome, type ClaimedBatch, type RunRange } from '@tailrun/store';

const TRIES_AFTER_CRASH = 3;
/** Fewer, since each try costs the whole timeout, or all the memory. */
const TRIES_OVER_LIMIT = 2;

export function tasksOf(ranges: readonly RunRange[]): Task[] {
  return ranges.flatMap(({ point, from, to }) =>
    Array.from({ length: to - from }, (_, i) => ({ point, run: from + i === REFERENCE_RUN ? null : from + i })),
  );
}

/** What an execution did before its first failure or fault, or the execution itself if it had none. */
export function beforeFailure(execution: Execution): Execution {
  const { answers, fault } = execution;
  const failed = answers.findIndex((answer) => answer.kind === 'run' && answer.run.error !== null);
  if (failed >= 0) return { answers: answers.slice(0, failed), fault: null };
  return fault ? { answers, fault: null } : execution;
}

/** Accounts for every task of a batch: each is a run or a reference to store, or goes back to the backlog. */
export function reportOn(
  batch: ClaimedBatch,
  execution: Execution,
  { worker, processor, busySeconds }: { worker: string; processor: string; busySeconds: number },
): { runs: RunResult[]; outcome: BatchOutcome } {
  const answers = [...execution.answers];
  let unfinished = withoutFirst(batch.ranges, answers.length);
  if (execution.fault && execution.fault.type !== 'unfit') {
    const culprit = { ...unfinished[0], to: unfinished[0].from + 1, faults: unfinished[0].faults + 1 };
    const verdict = giveUpOn(batch, culprit, execution.fault);
    if (verdict) answers.push(verdict);
    unfinished = [...(verdict ? [] : [culprit]), ...withoutFirst(unfinished, 1)];
  }
  const runs = answers.filter((answer) => answer.kind === 'run').map(({ run }) => ({ ...run, worker, processor }));
  const references = answers.filter((answer) => answer.kind === 'reference');
  return { runs, outcome: { tallies: tally(runs), references, unfinished, busySeconds } };
}

/** What to store for a task that is not to be tried again. A point simply goes without a reference that fails. */
function giveUpOn(batch: ClaimedBatch, { point, from: run, faults }: RunRange, fault: Fault): Answer | null {
  if (run === REFERENCE_RUN) {
    return fault.type === 'limit' || faults >= TRIES_AFTER_CRASH ? { kind: 'reference', point, reference: null } : null;
  }
  if (faults < (fault.type === 'limit' ? TRIES_OVER_LIMIT : TRIES_AFTER_CRASH)) return null;
  const identity = { point, run, seed: runSeed(batch, batch.points[point].key, run), engine: ENGINE_VERSION };
  return { kind: 'run', run: failedRun(identity, `${fault.cause}. It was tried ${faults} times`) };
}

function withoutFirst(ranges: readonly RunRange[], count: number): RunRange[] {
  let toSkip = count;
  return ranges.flatMap((range) => {
    const skipped = Math.min(toSkip, range.to - range.from);
    toSkip -= skipped;
    return range.from + skipped < range.to ? { ...range, from: range.from + skipped } : [];
  });
}

function tally(runs: readonly RunResult[]): BatchOutcome['tallies'] {
  const tallies = new Map<number, BatchOutcome['tallies'][number]>();
  for (const { point, error, cpuSeconds } of runs) {
    const entry = tallies.get(point) ?? { point, done: 0, failed: 0, cpuSeconds: 0 };
    entry[error === null ? 'done' : 'failed']++;
    entry.cpuSeconds += cpuSeconds ?? 0;
    tallies.set(point, entry);
  }
  return [...tallies.values()];
}
