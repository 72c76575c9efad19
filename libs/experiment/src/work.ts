// Planning a large book takes many seconds, in which a coordinator must go on answering and dispatching.
import { setImmediate } from 'node:timers/promises';

/** A computation that yields after each small piece, such as a row or a point. */
export type Work<Result> = Generator<void, Result, void>;

/** About a tenth of a second's worth. */
const PIECES_AT_ONCE = 500;

export function doAtOnce<Result>(work: Work<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** Lets the event loop have its turn now and then. */
export async function doInTurns<Result>(work: Work<Result>): Promise<Result> {
  for (let pieces = 1; ; pieces++) {
    const step = work.next();
    if (step.done) return step.value;
    if (pieces % PIECES_AT_ONCE === 0) await setImmediate();
  }
}
