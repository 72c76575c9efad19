// The cores and memory that this process has been given, which may be far less than its machine has.
// Every command loads this, so it imports nothing heavy.
import { availableParallelism } from 'node:os';
import { cgroupLimits, leastLimit, type Limits } from './cgroup';

/** For the worker's own process, which computes nothing. */
const WORKER_MB = 200;
/** Cores go unused rather than have less. An idle compute process takes a quarter of it. */
export const LEAST_MB_PER_CORE = 256;
export const LEAST_RUN_MB = 128;

/** The memory is Infinity unless Slurm or a control group limits it. */
export function allotment(env = process.env, cgroup = cgroupLimits(), cpus = availableParallelism()): Limits {
  // Where srun starts several workers on a node, these are their ranks, and they share the job's part of the node.
  const tasks = env.SLURM_GTIDS?.split(',').length ?? 1;
  const slurmCores = Number(env.SLURM_CPUS_PER_TASK) || Math.max(1, Math.floor(Number(env.SLURM_CPUS_ON_NODE) / tasks));
  const slurmMb = Number(env.SLURM_MEM_PER_NODE) / tasks || Number(env.SLURM_MEM_PER_CPU) * slurmCores;
  return { cores: leastLimit([cpus, cgroup.cores, slurmCores]), memoryMb: leastLimit([cgroup.memoryMb, slurmMb]) };
}

/** The cores to compute on, unless the user says. */
export function usableCores({ cores, memoryMb } = allotment()): number {
  return Math.max(1, Math.min(cores, Math.floor((memoryMb - WORKER_MB) / LEAST_MB_PER_CORE)));
}

/** What a worker's compute processes may hold between them. */
export function computeMemoryMb({ memoryMb } = allotment()): number {
  return Math.max(LEAST_RUN_MB, memoryMb - WORKER_MB);
}
