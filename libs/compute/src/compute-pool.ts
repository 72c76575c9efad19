import { resolve } from 'node:path';
import { runMemory, workerMemory } from '@tailrun/service';
import { ComputeProcess, type Compute } from './compute-process';
import { MemoryGuard } from './memory-guard';
import type { ComputeSettings } from './protocol';

/** At most `size` compute processes, each lent to one user at a time, and replaced when it has ended. */
export class ComputePool {
  busy = 0;
  private readonly idle: Compute[] = [];
  private readonly waiting: (() => void)[] = [];
  private readonly guard?: MemoryGuard;
  readonly settings: ComputeSettings;

  constructor(
    private readonly size: number,
    pluginFiles: readonly string[],
  ) {
    const whole = workerMemory();
    this.settings = { pluginFiles: pluginFiles.map((file) => resolve(file)), memory: runMemory(whole) };
    if (size * this.settings.memory.mb > whole.mb) this.guard = new MemoryGuard(whole);
  }

  /** Starts the processes ahead of their first use. */
  warmUp(): void {
    while (this.idle.length + this.busy < this.size) this.idle.push(this.spawn());
  }

  /** Waits for a free core, and holds it while `use` runs. `compute` gives a process that is alive at that moment. */
  async withCore<Result>(use: (compute: () => Compute) => Promise<Result>): Promise<Result> {
    if (this.busy < this.size) this.busy++;
    else await new Promise<void>((admit) => this.waiting.push(admit));
    let process = this.idle.pop();
    try {
      return await use(() => (process?.usable ? process : (process = this.spawn())));
    } finally {
      if (process?.usable) this.idle.push(process);
      const next = this.waiting.shift();
      if (next) next();
      else this.busy--;
    }
  }

  /** Call once every user has returned. */
  async close(): Promise<void> {
    this.guard?.stop();
    await Promise.all(this.idle.splice(0).map((process) => process.end()));
  }

  protected spawn(): Compute {
    const process = new ComputeProcess(this.settings);
    this.guard?.watch(process);
    return process;
  }
}
