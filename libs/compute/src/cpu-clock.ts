// The CPU time of this thread alone. That of the process includes V8's compilers, which work on other threads during
// the first hundreds of runs, and the watchdog.
import { openSync, readSync } from 'node:fs';

type Clock = () => number;

const secondsOf = ({ user, system }: NodeJS.CpuUsage): number => (user + system) / 1e6;
const processClock: Clock = () => secondsOf(process.cpuUsage());

/** Node has it from 22.19 on. */
function nodeThreadClock(): Clock | undefined {
  const usage = (process as { threadCpuUsage?: () => NodeJS.CpuUsage }).threadCpuUsage;
  return usage && (() => secondsOf(usage()));
}

function linuxThreadClock(): Clock | undefined {
  try {
    const [file, text] = [openSync('/proc/thread-self/schedstat', 'r'), Buffer.alloc(64)];
    const clock = (): number => parseInt(text.toString('latin1', 0, readSync(file, text, 0, text.length, 0))) / 1e9;
    return clock() > 0 ? clock : undefined;
  } catch {
    return undefined;
  }
}

const threadClock = nodeThreadClock() ?? linuxThreadClock();

/** Linux counts a running thread's time only at each tick, or when it is asked for that of the process. */
function cpuSeconds(): number {
  const ofProcess = processClock();
  return threadClock?.() ?? ofProcess;
}

/** `work`'s result with its CPU time. Without a thread's clock, the time that passed bounds that of the process. */
export function withCpuTime<Result extends object>(work: () => Result): Result & { cpuSeconds: number } {
  const [before, start] = [cpuSeconds(), performance.now()];
  const result = work();
  const [wallSeconds, after] = [(performance.now() - start) / 1000, cpuSeconds()];
  return { ...result, cpuSeconds: Math.min(after - before, wallSeconds) };
}
