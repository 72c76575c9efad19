import { setTimeout as sleep } from 'node:timers/promises';
import type { RunResult } from '@tailrun/documents';
import { ComputePool, type Compute } from '@tailrun/compute';

/** Cores that sleep instead of computing. All else about their worker is real: its connections, claims and rows. */
export class SimulatedPool extends ComputePool {
  constructor(
    cores: number,
    /** What every run gives, and how long it takes. */
    private readonly sample: () => Omit<RunResult, 'point' | 'run'> & { cpuSeconds: number },
  ) {
    super(cores, []);
  }

  protected override spawn(): Compute {
    return {
      usable: true,
      end: async () => {},
      execute: async ({ tasks, sliceSeconds }, _timeout, signal) => {
        const sample = this.sample();
        const answers = tasks
          .slice(0, Math.ceil(sliceSeconds / sample.cpuSeconds))
          .map(({ point, run }) =>
            run === null
              ? { kind: 'reference' as const, point, reference: null }
              : { kind: 'run' as const, run: { ...sample, point, run } },
          );
        const runs = answers.filter(({ kind }) => kind === 'run').length;
        // Uneven, as real machines are, or all the cores would report in the same instant.
        await sleep(1000 * runs * sample.cpuSeconds * (0.5 + Math.random()), null, { signal }).catch(() =>
          answers.splice(0),
        );
        return { answers, fault: null };
      },
    };
  }
}
