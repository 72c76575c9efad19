import { spawnSync } from 'node:child_process';
import { readFileSync, readlinkSync } from 'node:fs';

/**
 * Whether a process lives, and has `program` in its name. A bare signal test would not do: ids are used again
 * after a reboot, and in a container with no init a dead orphan stays a zombie for good.
 */
export function isRunning(pid: number, program = ''): boolean {
  if (hasForeignProc()) return takesSignals(pid);
  const name = liveProcessName(pid);
  return name !== null && name.includes(program);
}

/** In a process namespace that has mounted no /proc of its own, the ids there are those of other processes. */
export function hasForeignProc(): boolean {
  try {
    return process.platform === 'linux' && readlinkSync('/proc/self') !== String(process.pid);
  } catch {
    return true;
  }
}

function takesSignals(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch {
    return false;
  }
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
