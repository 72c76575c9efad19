import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Child } from '@tailrun/testing';
import type { Rig } from './rig';

export interface Fault {
  name: string;
  /** A part suffers one fault at a time, but faults of different parts overlap. */
  part: string;
  /** Resolves once the harm is undone, as far as an operator or a supervisor would undo it. */
  inflict(seconds: number): Promise<void>;
}

export function faultsOf(rig: Rig): Fault[] {
  return [
    ...rig.workers.flatMap((_, host) => workerFaults(rig, host)),
    ...rig.coordinators.flatMap((_, index) => coordinatorFaults(rig, index)),
    ...(['postgres', 'redis'] as const).map((part) => ({
      name: part === 'redis' ? 'Redis killed and restarted empty' : 'Postgres crashed and restarted',
      part,
      async inflict(seconds: number) {
        await rig[part].kill();
        await sleep(250 * seconds);
        await rig[part].restart();
      },
    })),
  ];
}

function workerFaults(rig: Rig, host: number): Fault[] {
  const restart = (signal: NodeJS.Signals) => async () => {
    await rig.workers[host].process.stop(signal);
    await rig.startWorker(host);
  };
  const harms: Record<string, Fault['inflict']> = {
    'Worker killed': restart('SIGKILL'),
    'Worker drained': restart('SIGTERM'),
    'Worker frozen and thawed': (seconds) => freeze(rig.workers[host].process, seconds),
    'Worker cut off and rejoined': async (seconds) => {
      rig.network.cutOff(host);
      await sleep(1000 * seconds);
      rig.network.rejoin(host);
    },
    'Compute process killed': async () => {
      const { pid } = rig.workers[host].process;
      const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);
      for (const child of children) process.kill(Number(child), 'SIGKILL');
    },
  };
  return Object.entries(harms).map(([name, inflict]) => ({ name, part: `worker ${host}`, inflict }));
}

function coordinatorFaults(rig: Rig, index: number): Fault[] {
  const harms: Record<string, Fault['inflict']> = {
    'Coordinator killed': async () => {
      await rig.coordinators[index].process.stop('SIGKILL');
      await rig.startCoordinator(index);
    },
    'Coordinator frozen and thawed': (seconds) => freeze(rig.coordinators[index].process, seconds),
  };
  return Object.entries(harms).map(([name, inflict]) => ({ name, part: `coordinator ${index}`, inflict }));
}

async function freeze(child: Child, seconds: number): Promise<void> {
  child.signal('SIGSTOP', { group: true });
  await sleep(1000 * seconds);
  child.signal('SIGCONT', { group: true });
}
