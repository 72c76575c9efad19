import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

/**
 * Whether a process lives, and has `program` in its name. A bare signal test would not do: ids are used again
 * after a reboot, and in a container with no init a dead orphan stays a zombie for good.
 */
export function isRunning(pid: number, program = ''): boolean {
  const name = liveProcessName(pid);
  return name !== null && name.includes(program);
}

function liveProcessName(pid: number): string | null {
  if (process.platform === 'linux') {
    try {
      return /\((.*)\) [^ZX] /.exec(readFileSync(`/proc/${pid}/stat`, 'utf8'))?.[1] ?? null;
    } catch {
      return null;
    }
  }
  if (process.platform === 'win32') {
    const { stdout } = spawnSync('tasklist', ['/fi', `PID eq ${pid}`, '/fo', 'csv', '/nh'], { encoding: 'utf8' });
    return /^"(.+?)"/.exec(stdout)?.[1] ?? null;
  }
  const { stdout } = spawnSync('ps', ['-o', 'state=,comm=', '-p', String(pid)], { encoding: 'utf8' });
  return /^[^Z\s]\S*\s+(.+)/.exec(stdout)?.[1] ?? null;
}
