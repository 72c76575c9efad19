// A program of its own. Its input is a pipe from a tailrun command, and closes however that command ends.
import { setTimeout as sleep } from 'node:timers/promises';
import { stopIfUnused } from '@tailrun/embedded';

const [home] = process.argv.slice(2);

process.stdin.resume().once('close', async () => {
  // Postgres needs a moment to notice that the command's lease is gone, or to appear if it was only just launched.
  for (const pauseMs of [200, 2000]) {
    await sleep(pauseMs);
    await stopIfUnused(home);
  }
});
