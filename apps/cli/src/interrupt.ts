import { once } from 'node:events';
import { Exit, EXIT } from './exit';

/** npm and npx pass on a Ctrl-C that the terminal has already sent, which is not the user insisting. */
const ECHO_MS = 300;
const WIND_DOWN_MS = 5000;

const overdue = new AbortController();

/** From now on, Ctrl-C and its kin abort the signal so that the command can wind down. A second one ends it at once. */
export function catchInterrupts(): AbortSignal {
  const interruption = new AbortController();
  let firstAt = Infinity;
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.removeAllListeners(name).on(name, () => {
      // Node undoes what nohup sets up, but a command that writes to no terminal has no reason to end with one.
      if (name === 'SIGHUP' && !process.stdout.isTTY && !process.stderr.isTTY) return;
      if (name === 'SIGINT' && performance.now() - firstAt > ECHO_MS) process.exit(EXIT.interrupted);
      firstAt = Math.min(firstAt, performance.now());
      interruption.abort(name);
      setTimeout(() => overdue.abort(), WIND_DOWN_MS).unref();
    });
  }
  return interruption.signal;
}

/** Waits for `work`, but no more than a few seconds past an interrupt: it may be waiting for an answer that never comes. */
export function unlessStuck<Result>(work: Promise<Result>): Promise<Result> {
  const givingUp = once(overdue.signal, 'abort').then(() => {
    throw new Exit(EXIT.interrupted, 'Stopped with no answer from the coordinator. To see what it has: tailrun list');
  });
  return Promise.race([work, givingUp]);
}
