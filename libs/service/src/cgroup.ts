// The limits that Linux's control groups, of version 1 or 2, put on this process.
import { posix } from 'node:path';
import { readSystemFile } from './system-file';

/** A file's text, or '' if it cannot be read. */
export type ReadFile = (path: string) => string;

export interface Limits {
  cores: number;
  memoryMb: number;
}

/** Version 1 writes "no limit" as nearly 2⁶³ bytes. */
const UNLIMITED_BYTES = 2 ** 60;

/** Infinity where there is no limit. A set of CPUs is not among them, since Node sees that by itself. */
export function cgroupLimits(read: ReadFile = readSystemFile): Limits {
  const quotas = foldersOf('cpu', read).map((folder) => {
    const text =
      read(`${folder}/cpu.max`) || `${read(`${folder}/cpu.cfs_quota_us`)} ${read(`${folder}/cpu.cfs_period_us`)}`;
    const [quota, period] = text.trim().split(/\s+/).map(Number);
    return Math.ceil(quota / period);
  });
  const bytes = foldersOf('memory', read).flatMap((folder) =>
    ['memory.max', 'memory.high', 'memory.limit_in_bytes'].map((file) => Number(read(`${folder}/${file}`))),
  );
  return { cores: leastLimit(quotas), memoryMb: leastLimit(bytes.filter((size) => size < UNLIMITED_BYTES)) / 2 ** 20 };
}

/** Whatever is not a positive number, such as "max", -1 or a missing file, is no limit. */
export function leastLimit(limits: readonly number[]): number {
  return Math.min(...limits.filter((limit) => limit > 0));
}

/** This process's group and those above it. Slurm and systemd set their limits some levels up. */
function foldersOf(controller: string, read: ReadFile): string[] {
  const groups = [...read('/proc/self/cgroup').matchAll(/^\d+:([^:]*):(.*)$/gm)];
  const ofVersion1 = groups.find(([, controllers]) => controllers.split(',').includes(controller));
  const group = (ofVersion1 ?? groups.find(([, controllers]) => controllers === ''))?.[2];
  if (group === undefined) return [];

  const mounts = [...read('/proc/self/mountinfo').matchAll(/^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2?) \S+ (\S+)$/gm)];
  return mounts.flatMap(([, root, mountPoint, type, options]) => {
    if (ofVersion1 ? !options.split(',').includes(controller) : type !== 'cgroup2') return [];
    // A container has only its own part of the tree mounted.
    const steps = posix.relative(root, group).split('/').filter(Boolean);
    if (steps[0] === '..') return [];
    return [mountPoint, ...steps.map((_, depth) => posix.join(mountPoint, ...steps.slice(0, depth + 1)))];
  });
}
