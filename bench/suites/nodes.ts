// What a heartbeat, a batch and a run cost the shared services, measured with 100 simulated nodes of 8 cores.
// The costs are fitted to three loads, checked against a fourth, and carried over to 1,000 nodes.
import { setTimeout as sleep } from 'node:timers/promises';
import { waitFor, type TestCluster, type TestCoordinator } from '@tailrun/testing';
import { startWorker, type RunningWorker } from '@tailrun/worker';
import { strikes, withCluster } from '../cluster/services';
import { SimulatedPool, simulatedSweep } from '../cluster/simulated-pool';
import { cpuSecondsOf, postmasterPid, redisInfo } from '../cluster/usage';
import { printTable, printTargets } from '../harness/report';
import type { Suite } from '../harness/suite';

const CORES_PER_NODE = 8;
const SERVICES = ['Postgres', 'Redis', 'Coordinator'];
/** The dispatcher lengthens batches so that no more than this come back in a second. */
const MAX_BATCHES_PER_SECOND = 200;

/** Rates per second, and cores in use by each service. */
interface Load {
  name: string;
  batches: number;
  runs: number;
  cpu: number[];
  /** The share of the simulated cores' time that went into runs. */
  utilisation: number;
  postgresConnections: number;
  redisConnections: number;
}

interface Costs {
  perNode: number;
  perBatch: number;
  perRun: number;
}

export const run: Suite = ({ quick }) => {
  const nodes = quick ? 20 : 100;
  return withCluster({ redis: true, connections: 400 }, async (cluster) => {
    const simulation = new Simulation(cluster, await cluster.startCoordinator(), nodes, quick ? 8 : 30);
    try {
      await simulation.startNodes();
      const idle = await simulation.measure('Idle', 0);
      const few = await simulation.withRunsOf(4);
      const many = await simulation.withRunsOf(0.2);
      report(nodes, [idle, few, many], await simulation.withRunsOf(0.5));
    } finally {
      await simulation.stop();
    }
  });
};

class Simulation {
  private readonly workers: RunningWorker[] = [];
  private runSeconds = 1;

  constructor(
    private readonly cluster: TestCluster,
    private readonly coordinator: TestCoordinator,
    private readonly nodes: number,
    private readonly seconds: number,
  ) {}

  async startNodes(): Promise<void> {
    const options = { ...this.cluster.services, cores: CORES_PER_NODE, logLevel: 'warn' };
    while (this.workers.length < this.nodes) {
      const pool = new SimulatedPool(CORES_PER_NODE, () => ({ cpuSeconds: this.runSeconds }));
      this.workers.push(await startWorker(options, pool));
    }
  }

  async stop(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.close({ drainSeconds: 0 })));
  }

  async withRunsOf(runSeconds: number): Promise<Load> {
    const { client } = this.coordinator;
    this.runSeconds = runSeconds;
    const { id } = await client.submit(simulatedSweep(runSeconds, { sweep: strikes(5000), runs: 100 }));
    const twoRounds = 2 * this.nodes * CORES_PER_NODE;
    const before = (await this.counters()).batches;
    await waitFor('a steady state', async () => (await this.counters()).batches > before + twoRounds, {
      intervalMs: 500,
    });
    const load = await this.measure(`Runs of ${runSeconds} s`, runSeconds);
    await client.control(id, 'cancel');
    return load;
  }

  async measure(name: string, runSeconds: number): Promise<Load> {
    const before = await this.counters();
    await sleep(1000 * this.seconds);
    const after = await this.counters();
    const rate = (count: (at: typeof before) => number): number =>
      (count(after) - count(before)) / (after.at - before.at);
    const runs = rate((at) => at.runs);
    const [{ count }] = await this.cluster.query<{ count: number }>(
      `SELECT count(*)::int FROM pg_stat_activity WHERE application_name = 'tailrun'`,
    );
    return {
      name,
      runs,
      batches: rate((at) => at.batches),
      cpu: SERVICES.map((_, service) => rate((at) => at.cpu[service])),
      utilisation: (runs * runSeconds) / (this.nodes * CORES_PER_NODE),
      postgresConnections: count,
      redisConnections: (await redisInfo(this.cluster)).connected_clients,
    };
  }

  private async counters(): Promise<{ at: number; batches: number; runs: number; cpu: number[] }> {
    const pids = [
      await postmasterPid(this.cluster),
      (await redisInfo(this.cluster)).process_id,
      this.coordinator.process.pid,
    ];
    const metrics = await (await fetch(`${this.coordinator.url}/metrics`)).text();
    const counter = (name: string): number => parseFloat(metrics.split(`\ntailrun_${name} `)[1] ?? '0');
    const [batches, runs] = ['batches_total{outcome="stored"}', 'runs_total{outcome="done"}'].map(counter);
    return { at: performance.now() / 1000, batches, runs, cpu: pids.map(cpuSecondsOf) };
  }
}

/** Solves cpu = nodes × perNode + batches × perBatch + runs × perRun for one service. */
function fit(nodes: number, [idle, few, many]: Load[], service: number): Costs {
  const [fewCpu, manyCpu] = [few, many].map((load) => load.cpu[service] - idle.cpu[service]);
  const determinant = few.batches * many.runs - many.batches * few.runs;
  const perRun = Math.max(0, (few.batches * manyCpu - many.batches * fewCpu) / determinant);
  return { perNode: idle.cpu[service] / nodes, perBatch: (fewCpu - few.runs * perRun) / few.batches, perRun };
}

function coresNeeded(
  { perNode, perBatch, perRun }: Costs,
  nodes: number,
  load: Pick<Load, 'batches' | 'runs'>,
): number {
  return nodes * perNode + load.batches * perBatch + load.runs * perRun;
}

function report(nodes: number, fitted: Load[], check: Load): void {
  const loads = [...fitted, check];
  printTable(
    `${nodes} simulated nodes of ${CORES_PER_NODE} cores: rates per second, and the cores that each service used`,
    ['Load', 'Batches', 'Runs', 'Utilisation', ...SERVICES, 'Postgres connections', 'Redis connections'],
    loads.map((it) => [
      it.name,
      it.batches,
      it.runs,
      it.utilisation,
      ...it.cpu,
      it.postgresConnections,
      it.redisConnections,
    ]),
  );
  const thousand = (runSeconds: number): Pick<Load, 'batches' | 'runs'> => ({
    batches: MAX_BATCHES_PER_SECOND,
    runs: (1000 * CORES_PER_NODE) / runSeconds,
  });
  printTable(
    'Fitted costs in µs of CPU, and the cores that follow from them',
    [
      'Service',
      'A node-second',
      'A batch',
      'A run',
      `${check.name}: predicted`,
      'measured',
      '1,000 nodes, 1 s runs',
      '0.1 s runs',
    ],
    SERVICES.map((name, service) => {
      const costs = fit(nodes, fitted, service);
      return [
        name,
        ...[costs.perNode, costs.perBatch, costs.perRun].map((seconds) => 1e6 * seconds),
        coresNeeded(costs, nodes, check),
        check.cpu[service],
        ...[1, 0.1].map((runSeconds) => coresNeeded(costs, 1000, thousand(runSeconds))),
      ];
    }),
  );
  const least = Math.min(...loads.slice(1).map((load) => load.utilisation));
  printTargets('Simulated nodes', [
    { name: 'Cores kept busy, at the worst load', figure: 100 * least, unit: '%', atLeast: 90 },
  ]);
}
