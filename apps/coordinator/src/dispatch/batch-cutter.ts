import { REFERENCE_RUN, type BacklogEntry, type Experiment, type RunRange } from '@tailrun/store';
import type { BacklogCursor } from './backlog-cursor';

const MAX_RUNS = 2000;
const MAX_RANGES = 200;

/** What a run costs beyond its own CPU time: its seed, its message and its row. */
export const RUN_OVERHEAD_SECONDS = 5e-5;

// The dispatcher spends some tenths of a millisecond on each point that a pass touches, and more on a summary.
// These keep that to about 1% of the runs' own time.
const FEW_POINTS = 40;
const TURN_SECONDS = 0.1;
const MAX_TURNS_PER_SECOND = 200;
const WORTH_A_SECOND_TURN_SECONDS = 0.005;

/** A point's first turn is no longer than this, so that every point soon has a mean and an error bar. */
const FIRST_RUNS = 3;

export interface Cut {
  ranges: RunRange[];
  expectedSeconds: number;
}

/**
 * Runs worth about `seconds`, and at least one. Null when the backlog is used up.
 *
 * The points take short turns, so that the whole curve sharpens together, and a drift in the machine's speed falls on
 * the times of all points alike.
 */
export async function cutBatch(
  backlog: BacklogCursor,
  { pace, pointCount }: Pick<Experiment, 'pace' | 'pointCount'>,
  { seconds, cores }: { seconds: number; cores: number },
): Promise<Cut | null> {
  const turnSeconds =
    pointCount <= FEW_POINTS ? seconds / MAX_RANGES : Math.max(TURN_SECONDS, cores / MAX_TURNS_PER_SECOND);
  const cut: Cut = { ranges: [], expectedSeconds: 0 };
  let tasks = 0;
  let taskLimit = MAX_RUNS;
  while (cut.ranges.length < MAX_RANGES) {
    const entry = await backlog.peek();
    if (!entry) break;
    const cost = secondsPerRun(entry, pace);
    const fitting = Math.floor((seconds - cut.expectedSeconds) / cost);
    taskLimit = Math.min(taskLimit, taskLimitOf(entry));
    if (tasks > 0 && (fitting < 1 || tasks >= taskLimit)) break;

    const turn = isFirstTurn(entry, cost, pace) ? Math.min(FIRST_RUNS, turnSeconds / cost) : turnSeconds / cost;
    const runs = Math.max(1, Math.min(Math.ceil(turn), fitting));
    // A reference price goes with the first run: alone it would make a batch that is over at once.
    const firstRun = entry.from === REFERENCE_RUN ? 0 : entry.from;
    const count = Math.min(firstRun + runs - entry.from, entry.to - entry.from, taskLimit - tasks);
    const range = backlog.take(entry, count);
    append(cut.ranges, range);
    cut.expectedSeconds += (range.to - firstRun) * cost;
    tasks += count;
  }
  return tasks > 0 ? cut : null;
}

function secondsPerRun({ measuredSeconds, roughSeconds }: BacklogEntry, pace: number | null): number {
  return measuredSeconds === null ? roughSeconds * (pace ?? 1) : measuredSeconds + RUN_OVERHEAD_SECONDS;
}

/** Until a batch has come back the cost is only a guess, and a long turn might hold up all the other points. */
function isFirstTurn({ from, to }: RunRange, cost: number, pace: number | null): boolean {
  return pace === null || (from <= 0 && to * cost > WORTH_A_SECOND_TURN_SECONDS);
}

/** A suspect run travels with fewer others each time, and soon alone, so that it can take none down with it. */
function taskLimitOf({ faults, losses }: RunRange): number {
  return faults > 0 ? 1 : Math.ceil(MAX_RUNS / 4 ** losses);
}

function append(ranges: RunRange[], range: RunRange): void {
  const last = ranges.at(-1);
  const isAlike = last?.point === range.point && last.faults === range.faults && last.losses === range.losses;
  if (isAlike && last.to === range.from) last.to = range.to;
  else ranges.push(range);
}
