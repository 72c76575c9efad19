import { describe, expect, it } from 'vitest';
import { allotment, computeMemoryMb, usableCores } from '../src/allotment';
import { cgroupLimits } from '../src/cgroup';

const GB = 2 ** 30;
const NONE = { cores: Infinity, memoryMb: Infinity };
const limitsOf = (files) => cgroupLimits((path) => (path in files ? `${files[path]}\n` : ''));
const VERSION_2 = '30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate';
const version1 = (root) =>
  [
    `31 25 0:27 ${root} /sys/fs/cgroup/cpuset rw shared:9 - cgroup cgroup rw,cpuset`,
    `32 25 0:28 ${root} /sys/fs/cgroup/cpu,cpuacct rw shared:10 - cgroup cgroup rw,cpu,cpuacct`,
    `33 25 0:29 ${root} /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory`,
    '34 25 0:30 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw',
  ].join('\n');

describe('control groups', () => {
  it('of version 2 give the least limit on the way up', () => {
    const limits = limitsOf({
      '/proc/self/cgroup': '0::/slurm/job_7/task_0',
      '/proc/self/mountinfo': VERSION_2,
      '/sys/fs/cgroup/slurm/memory.max': 64 * GB,
      '/sys/fs/cgroup/slurm/job_7/memory.max': 2 * GB,
      '/sys/fs/cgroup/slurm/job_7/cpu.max': '250000 100000',
      '/sys/fs/cgroup/slurm/job_7/task_0/memory.max': 'max',
      '/sys/fs/cgroup/slurm/job_7/task_0/cpu.max': 'max 100000',
    });
    expect(limits).toEqual({ cores: 3, memoryMb: 2048 });
  });

  it('of version 2 are at the top in a container', () => {
    const files = { '/sys/fs/cgroup/cpu.max': '50000 100000', '/sys/fs/cgroup/memory.high': GB };
    const limits = limitsOf({ '/proc/self/cgroup': '0::/', '/proc/self/mountinfo': VERSION_2, ...files });
    expect(limits).toEqual({ cores: 1, memoryMb: 1024 });
  });

  it.each([
    ['on a host', '/', '/job'],
    ['in a container', '/job', ''],
  ])('of version 1 are found %s', (_, root, folder) => {
    const files = (quota, bytes) => ({
      '/proc/self/cgroup': '4:memory:/job\n3:cpuset:/other\n2:cpu,cpuacct:/job\n0::/',
      '/proc/self/mountinfo': version1(root),
      [`/sys/fs/cgroup/cpu,cpuacct${folder}/cpu.cfs_quota_us`]: quota,
      [`/sys/fs/cgroup/cpu,cpuacct${folder}/cpu.cfs_period_us`]: 100_000,
      [`/sys/fs/cgroup/memory${folder}/memory.limit_in_bytes`]: bytes,
    });
    expect(limitsOf(files(400_000, 3 * GB))).toEqual({ cores: 4, memoryMb: 3072 });
    expect(limitsOf(files(-1, '9223372036854771712'))).toEqual(NONE);
  });

  it('limit nothing where there are none', () => expect(limitsOf({})).toEqual(NONE));
});

it.each([
  ['no job', {}, 64, Infinity],
  ['memory by the core', { CPUS_PER_TASK: '8', CPUS_ON_NODE: '16', MEM_PER_CPU: '1000' }, 8, 8000],
  ['memory by the node', { CPUS_ON_NODE: '4', GTIDS: '0', MEM_PER_NODE: '3000' }, 4, 3000],
  ['a whole node', { CPUS_ON_NODE: '128', MEM_PER_NODE: '0' }, 64, Infinity],
  ['four tasks on a node', { CPUS_ON_NODE: '8', GTIDS: '4,5,6,7', MEM_PER_NODE: '8000' }, 2, 2000],
  ['nonsense', { CPUS_PER_TASK: 'many', MEM_PER_CPU: '-1' }, 64, Infinity],
])("Slurm's variables: %s", (_, variables, cores, memoryMb) => {
  const env = Object.fromEntries(Object.entries(variables).map(([name, value]) => [`SLURM_${name}`, value]));
  expect(allotment(env, NONE, 64)).toEqual({ cores, memoryMb });
  expect(allotment(env, { cores: 1, memoryMb: 500 }, 64)).toEqual({ cores: 1, memoryMb: 500 });
});

it('sets memory aside for the worker, and leaves cores unused that would have too little', () => {
  const given = (memoryMb) => ({ cores: 8, memoryMb });
  expect([Infinity, 8200, 1000, 100].map((mb) => usableCores(given(mb)))).toEqual([8, 8, 3, 1]);
  expect([Infinity, 8200, 100].map((mb) => computeMemoryMb(given(mb)))).toEqual([Infinity, 8000, 128]);
});
