import { setTimeout as sleep } from 'node:timers/promises';
import { ComputePool, type Compute } from '@tailrun/compute';
import type { RunResult } from '@tailrun/documents';
import { ENGINE_VERSION, estimate, roughCpuSeconds } from '@tailrun/pricing';
import { slowSweep, tinySweep } from '@tailrun/testing';
import { firstPointOf } from './sized-sweep';

/** What a run gives by default. */
const RESULT = {
  ...estimate(firstPointOf(tinySweep())),
  seed: 1,
  worker: null,
  processor: null,
  error: null,
  engine: ENGINE_VERSION,
};

/** Its samples match the time, so that the dispatcher's first guess at a run's cost is as good as on real cores. */
export function simulatedSweep(runSeconds: number, fields: object): object {
  return slowSweep((1000 * runSeconds) / roughCpuSeconds(firstPointOf(slowSweep(1000))), fields);
}

/** Cores that sleep instead of computing. All else about their worker is real: its connections, claims and rows. */
export class SimulatedPool extends ComputePool {
  constructor(
    cores: number,
    /** How long the runs of a batch take, and whatever else sets them apart. */
    private readonly sample: () => Partial<RunResult> & { cpuSeconds: number },
  ) {
    super(cores, []);
  }

  protected override spawn(): Compute {
    return {
      usable: true,
      end: async () => {},
      execute: async ({ tasks, sliceSeconds }, _timeout, signal) => {
        const sample = { ...RESULT, ...this.sample() };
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
