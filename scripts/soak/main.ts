// npm run soak -- [--faults 100] [--seed 1]. Needs Linux, root and iproute2, and takes about ten minutes.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { parseArgs } from 'node:util';
import { Network } from '@tailrun/testing';
import { Rig } from './rig';
import { Soak } from './soak';

const WORKERS = 3;
const LOG_TAIL = 3000;

const { values } = parseArgs({
  options: {
    faults: { type: 'string', default: '100' },
    seed: { type: 'string', default: '1' },
    // Given by this script to itself, once it has made the namespaces.
    network: { type: 'string' },
  },
});
const [faults, seed] = [values.faults, values.seed].map(Number);
if (!(Number.isInteger(faults) && faults > 0 && Number.isInteger(seed))) {
  throw new Error('--faults and --seed take whole numbers.');
}

if (values.network) await soakInside(new Network(values.network, WORKERS));
else await enter(`tailrun-soak-${process.pid}`);

async function enter(prefix: string): Promise<void> {
  if (process.getuid?.() !== 0) throw new Error('The soak makes network namespaces, so it needs Linux and root.');
  const network = new Network(prefix, WORKERS);
  network.create();
  const self = [process.execPath, ...process.execArgv, ...process.argv.slice(1), `--network=${prefix}`];
  const inside = spawn('ip', ['netns', 'exec', network.hub, ...self], { stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => inside.kill(signal));
  const [code] = await once(inside, 'exit');
  network.remove();
  process.exitCode = code ?? 1;
}

async function soakInside(network: Network): Promise<void> {
  const rig = await Rig.start(network);
  try {
    await new Soak(rig, seed).run(faults);
  } catch (error) {
    for (const { process } of [...rig.coordinators, ...rig.workers]) console.error(process.stderr.slice(-LOG_TAIL));
    throw error;
  } finally {
    await rig.stop();
  }
}
