/** An event of the process, since the loader and the program are bundled apart. */
export const SETTLED = Symbol.for('tailrun.settled');

/** Enough for the first requests, and before the coordinator changes V8's flags. */
const SETTLING_MS = 1000;

/** Call when a service is ready. It may never exit in good order, so the loader saves its bytecode soon after. */
export function reportReady(): void {
  setTimeout(() => (process as NodeJS.EventEmitter).emit(SETTLED), SETTLING_MS).unref();
}
