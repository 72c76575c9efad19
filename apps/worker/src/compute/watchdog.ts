import { Worker } from 'node:worker_threads';
import { OUT_OF_MEMORY } from './protocol';

// A thread of its own, because a run that hangs never yields the main one. Plain source, so it needs no bundle.
const SOURCE = `
  const { writeSync } = require('node:fs');
  const { parent, limitBytes, outOfMemory } = require('node:worker_threads').workerData;
  const end = () => process.kill(process.pid, 'SIGKILL');
  setInterval(() => {
    // An orphan is adopted on Unix. On Windows it keeps its parent's id, which then takes no signal.
    if (process.ppid !== parent) end();
    try { process.kill(parent, 0); } catch { end(); }
    if (process.memoryUsage.rss() > limitBytes) {
      writeSync(2, outOfMemory);
      end();
    }
  }, 200);
`;

/** Ends this process when its parent has gone, or when it holds more than `memoryMb`. */
export function startWatchdog(memoryMb: number): void {
  const workerData = { parent: process.ppid, limitBytes: memoryMb * 2 ** 20, outOfMemory: OUT_OF_MEMORY };
  new Worker(SOURCE, { eval: true, workerData, execArgv: [] }).unref();
}
