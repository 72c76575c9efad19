import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { ComputeOptions } from '../commands/options';
import { Exit, EXIT } from '../exit';

/**
 * With no coordinator running, a detached experiment needs a process to compute it. This starts one that outlives
 * the terminal and ends with the experiment, and waits until it holds the database.
 */
export async function computeInBackground(id: string, { cores, plugin = [] }: ComputeOptions): Promise<void> {
  const flags = [...(cores ? [`--cores=${cores}`] : []), ...plugin.map((file) => `--plugin=${file}`)];
  const child = spawn(process.execPath, [process.argv[1], 'wait', id, '--background', ...flags], {
    detached: true,
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    windowsHide: true,
  });
  const hasStarted = await Promise.race([
    once(child, 'message').then(() => true),
    once(child, 'exit').then(() => false),
  ]);
  if (!hasStarted) {
    throw new Exit(EXIT.failed, `The experiment is stored, but no background process started. Try: tailrun wait ${id}`);
  }
}

/** The background process's answer to the above. */
export function reportStarted(): void {
  process.send?.('started', () => {});
}
