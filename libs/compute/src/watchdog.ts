import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { OUT_OF_MEMORY } from './protocol';

// A thread of its own, because a run that hangs never yields the main one. Plain source, so it needs no bundle.
const SOURCE = `
  const { writeSync } = require('node:fs');
  const { parentPort, workerData: { parent, limitBytes, outOfMemory } } = require('node:worker_threads');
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
  parentPort.postMessage('watching');
`;

/** Ends this process when its parent has gone, or when it holds more than `memoryMb`. */
export async function startWatchdog(memoryMb: number): Promise<void> {
  const workerData = { parent: process.ppid, limitBytes: memoryMb * 2 ** 20, outOfMemory: OUT_OF_MEMORY };
  const thread = new Worker(SOURCE, { eval: true, workerData, execArgv: [] });
  // Waited for, or its start-up would compete with the first run.
  await once(thread, 'message');
  thread.unref();
}
