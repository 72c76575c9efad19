import { Repeater, waitAtMost } from '@tailrun/service';
import { hasActiveExperiments, type Sql } from '@tailrun/store';
import type { BatchRunner } from './batch-runner';

const LOOK_MS = 250;
const ANSWER_MS = 1000;
/** While an experiment is under way, this long may pass before a batch comes, even from a sound coordinator. */
const DISPATCH_SECONDS = 6;

/**
 * Calls `onIdle` once the worker has computed nothing for `seconds`. Waiting for a server that has gone is idleness too,
 * or the worker would hold its node until the job's time limit.
 */
export function watchIdleness(runner: BatchRunner, sql: Sql, seconds: number, onIdle: () => void): Repeater {
  const expectsBatch = async (): Promise<boolean> => {
    let isActive = false;
    const asking = hasActiveExperiments(sql).then((answer) => (isActive = answer));
    await waitAtMost(ANSWER_MS, asking);
    return isActive && runner.idleSeconds < DISPATCH_SECONDS;
  };
  const watch = new Repeater(async () => {
    const isDue = (): boolean => runner.idleSeconds > seconds;
    if (isDue() && !(await expectsBatch()) && isDue()) {
      void watch.stop();
      onIdle();
    }
    return LOOK_MS;
  });
  watch.start();
  return watch;
}
