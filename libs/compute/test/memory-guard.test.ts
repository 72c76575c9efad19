import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ComputePool } from '@tailrun/compute';
import { loadPlugins } from '@tailrun/compute/plugins';
import { planExperiment, pluginSetOf } from '@tailrun/experiment';
import { ENGINE_VERSION } from '@tailrun/pricing';
import { temporaryFolder } from '@tailrun/testing';
import { expect, it, onTestFinished, vi } from 'vitest';

const model = { type: 'black-scholes', spot: 100, rate: 0.05, volatility: 0.2 };
const contract = { type: 'european', right: 'call', strike: 100, maturity: 1 };

it("lets a run take more than its core's share of a job's memory, and ends one when two do", async () => {
  const [folder, file] = [temporaryFolder(), join(temporaryFolder(), 'hoarder.mjs')];
  writeFileSync(
    file,
    `import { existsSync } from 'node:fs';
    import { defineEstimator } from 'tailrun';
    export default defineEstimator({ type: 'hoarder', parameters: { until: { type: 'text' } }, run(_, { until }) {
      const held = Buffer.alloc(500 * 2 ** 20, 1);
      do Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 600);
      while (!existsSync(until));
      return { estimate: held[0] };
    } });`,
  );
  const options = { plugins: await loadPlugins([file]) };
  vi.stubEnv('SLURM_MEM_PER_NODE', '1100');
  const pool = new ComputePool(2, [file]);
  vi.unstubAllEnvs();
  onTestFinished(() => pool.close());

  function hoard(until) {
    const [{ key, point }] = planExperiment({ model, contract, estimator: { type: 'hoarder', until } }, options).points;
    const assignment = {
      ...{ engine: ENGINE_VERSION, seed: 1, commonRandomNumbers: false, sliceSeconds: 60 },
      points: [{ key, definition: point, plugin: pluginSetOf(point, options) }],
      tasks: [{ point: 0, run: 0 }],
    };
    return pool.withCore((compute) => compute().execute(assignment, 60));
  }

  expect(await hoard(folder)).toMatchObject({ answers: [{ run: { estimate: 1 } }], fault: null });

  const both = [hoard(join(folder, 'go')), hoard(join(folder, 'go'))];
  expect((await Promise.race(both)).fault).toEqual({ type: 'limit', cause: expect.stringContaining('900 MB') });
  writeFileSync(join(folder, 'go'), '');
  expect((await Promise.all(both)).flatMap(({ answers }) => answers)).toMatchObject([{ run: { estimate: 1 } }]);
});
