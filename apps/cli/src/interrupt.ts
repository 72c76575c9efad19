import { EXIT } from './exit';

/** npm and npx pass on a Ctrl-C that the terminal has already sent, which is not the user insisting. */
const ECHO_MS = 300;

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
    });
  }
  return interruption.signal;
}
