import { createHash } from 'node:crypto';
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { isRunning } from './processes';

/** Names the running kernel. Unlike a host name, it is unique, and the same in all of a machine's containers. */
export function thisKernel(): string {
  return orElse(hostname(), () => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim());
}

/** Two processes are in the same place if a process id and a loopback port mean the same to both. */
export function thisPlace(): string {
  const namespaces = ['pid', 'net'].map((kind) => orElse('', () => readlinkSync(`/proc/self/ns/${kind}`)));
  return createHash('sha256')
    .update([thisKernel(), ...namespaces].join())
    .digest('hex')
    .slice(0, 16);
}

/** Whether a process that left its id and place in a file is alive, and in this place. */
export function runsHere({ pid, place }: { pid: number; place: string }): boolean {
  return place === thisPlace() && isRunning(pid);
}

function orElse(fallback: string, read: () => string): string {
  try {
    return read();
  } catch {
    return fallback;
  }
}
