// What other processes have used, from Linux's /proc.
import { readFileSync } from 'node:fs';
import type { TestCluster } from '@tailrun/testing';
import { Redis } from 'ioredis';

const TICKS_PER_SECOND = 100;

function proc(pid: number, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    // It has just ended, and its time is now its parent's.
    return '';
  }
}

/** The fields of /proc/PID/stat from the third on, since the second is a name that may hold spaces. */
function stat(pid: number): number[] {
  return (proc(pid, 'stat').split(') ').at(-1) ?? '').split(' ').map(Number);
}

export function childrenOf(pid: number): number[] {
  return proc(pid, `task/${pid}/children`).split(' ').filter(Boolean).map(Number);
}

/** Of a process and all its descendants, living or ended. */
export function cpuSecondsOf(pid: number): number {
  const ticks = stat(pid)
    .slice(11, 15)
    .reduce((sum, field) => sum + field, 0);
  return childrenOf(pid).reduce((seconds, child) => seconds + cpuSecondsOf(child), ticks / TICKS_PER_SECOND);
}

export function peakMegabytesOf(pid: number): number {
  return (Number(/VmHWM:\s*(\d+)/.exec(proc(pid, 'status'))?.[1]) * 1024) / 1e6;
}

export async function postmasterPid(cluster: TestCluster): Promise<number> {
  const [{ pid }] = await cluster.query<{ pid: number }>(
    `SELECT pid FROM pg_stat_activity WHERE backend_type = 'checkpointer'`,
  );
  return stat(pid)[1];
}

/** The numbers of Redis's INFO, by name. */
export async function redisInfo(cluster: TestCluster): Promise<Record<string, number>> {
  const redis = new Redis(cluster.services.redisUrl as string);
  const lines = (await redis.info()).split('\r\n');
  redis.disconnect();
  return Object.fromEntries(lines.map((line) => line.split(':')).map(([name, value]) => [name, Number(value)]));
}
