import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Child, Replicated, TestPostgres, TestRedis } from '@tailrun/testing';
import type { Rig } from './rig';

export interface Fault {
  name: string;
  /** A part suffers one fault at a time, but faults of different parts overlap. */
  part: string;
  /** The part is then spared until work has gone on, since its next restart would hide a cluster that is stuck. */
  mustHealAlone?: boolean;
  /** Resolves once the harm is undone, as far as an operator or a supervisor would undo it. */
  inflict(seconds: number): Promise<void>;
}

export function faultsOf(rig: Rig): Fault[] {
  return [
    ...rig.workers.flatMap((_, host) => workerFaults(rig, host)),
    ...rig.coordinators.flatMap((_, index) => coordinatorFaults(rig, index)),
    ...serverFaults('Postgres', rig.postgres),
    ...serverFaults('Redis', rig.redis),
    {
      name: 'Disk full',
      part: 'Postgres',
      mustHealAlone: true,
      async inflict(seconds) {
        const { disk } = rig;
        disk.fill();
        await sleep(1000 * seconds);
        disk.makeRoom();
        // Postgres stops if it is its log that does not fit.
        await rig.postgres.primary.revive();
      },
    },
  ];
}

function serverFaults(part: string, server: Replicated<TestPostgres | TestRedis>): Fault[] {
  return [
    {
      name: part === 'Redis' ? 'Redis killed and restarted empty' : 'Postgres crashed and restarted',
      part,
      async inflict(seconds) {
        await server.primary.kill();
        await sleep(250 * seconds);
        await server.primary.restart();
      },
    },
    {
      name: `${part} failed over`,
      part,
      mustHealAlone: true,
      async inflict(seconds) {
        await server.failOver();
        await sleep(250 * seconds);
        server.moveAddress();
      },
    },
    { name: `${part} connections silenced`, part, mustHealAlone: true, inflict: async () => server.address.silence() },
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
