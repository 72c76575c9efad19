// What a program and its descendants use, from Linux's /proc, and how they are all ended.
import { spawn } from 'node:child_process';
import { readdirSync, readlinkSync } from 'node:fs';
import { readSystemFile } from '@tailrun/service/system-file';

export const IS_MEASURED = hasOwnProc();

/** In a process namespace that has mounted no /proc of its own, the ids there are those of other processes. */
function hasOwnProc(): boolean {
  try {
    return readlinkSync('/proc/self') === String(process.pid);
  } catch {
    return false;
  }
}

/** /proc counts in these whatever the kernel's own tick. */
const TICKS_PER_SECOND = 100;

const read = (path: string): string => readSystemFile(`/proc/${path}`);

interface Process {
  pid: number;
  /** Their folders in /proc. */
  threads: string[];
  /** In whole ticks: its own, and that of the children that it has waited for. */
  cpuSeconds: { own: number; reaped: number };
}

function processOf(pid: number): Process {
  const stat = read(`${pid}/stat`);
  // From utime on. The name before them is in brackets, and may hold spaces.
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  const [user = 0, system = 0, childUser = 0, childSystem = 0, , , threads = 0] = fields.slice(11, 18).map(Number);
  return {
    pid,
    threads: (threads === 1 ? [pid] : threadsOf(pid)).map((thread) => `${pid}/task/${thread}`),
    cpuSeconds: { own: (user + system) / TICKS_PER_SECOND, reaped: (childUser + childSystem) / TICKS_PER_SECOND },
  };
}

function threadsOf(pid: number): string[] {
  try {
    return readdirSync(`/proc/${pid}/task`);
  } catch {
    return [];
  }
}

/** A process and its descendants. */
function treeOf(pid: number): Process[] {
  const root = processOf(pid);
  const children = root.threads.flatMap((thread) => read(`${thread}/children`).match(/\d+/g) ?? []);
  return [root, ...children.map(Number).flatMap(treeOf)];
}

export function treeCpuSeconds(root: number): number {
  let seconds = 0;
  for (const { threads, cpuSeconds } of treeOf(root)) {
    // A thread's count is exact to the nanosecond, but only the ticks remember threads that have ended.
    const nanoseconds = threads.reduce((sum, thread) => sum + (parseInt(read(`${thread}/schedstat`)) || 0), 0);
    seconds += Math.max(nanoseconds / 1e9, cpuSeconds.own) + cpuSeconds.reaped;
  }
  return seconds;
}

export function treeMemoryMb(root: number): number {
  const kilobytes = treeOf(root).map(({ pid }) => Number(/^VmRSS:\s*(\d+)/m.exec(read(`${pid}/status`))?.[1] ?? 0));
  return kilobytes.reduce((sum, size) => sum + size, 0) / 1024;
}

let reapedBefore = 0;

/** On a child's exit: all the CPU seconds of its life. */
export function cpuSecondsOfExited(): number {
  const before = reapedBefore;
  reapedBefore = processOf(process.pid).cpuSeconds.reaped;
  return reapedBefore - before;
}

/** Descendants go first, for they may have left the process group. The group holds those whose parents are gone. */
const GUARD = `
  end() { kill -STOP $1; for child in $(cat /proc/$1/task/*/children); do end $child; done; kill -KILL $1; }
  read exited || ${IS_MEASURED ? 'end $1' : 'true'}
  kill -KILL -$1`;

/**
 * Gives a function that ends the leader of a process group and its descendants. A shell does that when its input
 * closes, so it also happens if this process is killed.
 */
export function guardTree(pid: number, endAlone: () => void): (hasExited: boolean) => void {
  // Windows has no groups, but ends a child with its parent.
  if (process.platform === 'win32') return endAlone;
  const guard = spawn('/bin/sh', ['-c', GUARD, 'tailrun-guard', String(pid)], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
    env: { PATH: process.env.PATH },
  });
  let isGuarded = true;
  for (const event of ['error', 'exit']) guard.on(event, () => (isGuarded = false));
  guard.stdin?.on('error', () => {});
  return (hasExited) => {
    // The id of a leader that has exited may be given to another process, but not while its group has members.
    if (isGuarded) guard.stdin.end(hasExited ? 'exited\n' : '');
    else endAlone();
    isGuarded = false;
  };
}
