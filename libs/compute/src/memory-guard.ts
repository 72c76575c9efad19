import { LEAST_MB_PER_CORE, type MemoryLimit } from '@tailrun/service';
import type { ComputeProcess } from './compute-process';

const CHECK_MS = 200;

/**
 * Keeps a worker's compute processes within its memory by ending the largest, so that one run's greed cannot get the
 * whole worker killed. A run may still take far more than its core's share while the others leave room.
 */
export class MemoryGuard {
  private processes: ComputeProcess[] = [];
  private readonly timer = setInterval(() => this.check(), CHECK_MS).unref();

  constructor(private readonly limit: MemoryLimit) {}

  watch(process: ComputeProcess): void {
    this.processes.push(process);
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private check(): void {
    this.processes = this.processes.filter(({ usable }) => usable);
    const sizes = this.processes.map((process) => process.memoryMb);
    const [total, largest] = [sizes.reduce((sum, size) => sum + size, 0), Math.max(...sizes)];
    // Pages that the processes share count once for each, so many small ones only seem to be over the limit.
    if (total > this.limit.mb && largest > LEAST_MB_PER_CORE) {
      this.processes[sizes.indexOf(largest)].endForExceeding(this.limit);
    }
  }
}
