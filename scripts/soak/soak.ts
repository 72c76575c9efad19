import { ok } from 'node:assert/strict';
import { hash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { tinySweep } from '@tailrun/testing';
import { faultsOf } from './faults';
import type { Rig } from './rig';
import { verifyEverything } from './verify';

/** Both sides of the ten-second lease. */
const LONGEST_FAULT_SECONDS = 20;
const LONGEST_GAP_SECONDS = 5;
const RESUME_SECONDS = 30;
const WATCH_MS = 500;

function sleepySweep(napMs: number, runs: number): object {
  const contract = { type: 'sleepy-call', strike: 100, napMs, monitoring: 1, maturity: 1 };
  return tinySweep({ contract, estimator: { type: 'mc', samples: 10 }, runs });
}

/** Batches of a thousand runs, of some dozens, and of one. */
const SWEEPS = [tinySweep({ runs: 1500 }), sleepySweep(1, 1500), sleepySweep(100, 15)];

/** Keeps a cluster busy while faults rain on it, then checks every run that it stored. */
export class Soak {
  /** The parts under a fault now, each with the promise of its end. */
  private readonly harmed = new Map<string, Promise<unknown>>();
  private readonly accepted: string[] = [];
  private isRaining = true;
  private longestStallSeconds = 0;
  private draws = 0;

  constructor(
    private readonly rig: Rig,
    private readonly seed: number,
  ) {}

  async run(faultCount: number): Promise<void> {
    const background = Promise.all([this.keepBusy(), this.watchProgress()]);
    const counts = await this.rainFaults(faultCount);
    this.isRaining = false;
    await background;
    console.table(counts);

    const runs = await verifyEverything(this.rig.coordinators[0].client, this.accepted);
    console.log(`${runs} runs of ${this.accepted.length} experiments are all there, once each and bit for bit.`);
    console.log(`The longest wait for progress while it was possible: ${this.longestStallSeconds.toFixed(1)} s.`);
    ok(this.longestStallSeconds <= RESUME_SECONDS, `Work did not resume within ${RESUME_SECONDS} s`);
  }

  /** The seed fixes the faults, their order and their lengths. Where they strike a batch is up to the machine. */
  private random(): number {
    return parseInt(hash('sha256', `${this.seed}/${this.draws++}`).slice(0, 8), 16) / 2 ** 32;
  }

  private async rainFaults(count: number): Promise<Record<string, number>> {
    const faults = faultsOf(this.rig);
    const names = [...new Set(faults.map(({ name }) => name))];
    const pick = <Item>(items: Item[]): Item => items[Math.floor(this.random() * items.length)];
    const counts = Object.fromEntries(names.map((name) => [name, 0]));
    for (let number = 1; number <= count; number++) {
      const name = pick(names);
      const { part, inflict } = pick(faults.filter((fault) => fault.name === name));
      const seconds = this.random() * LONGEST_FAULT_SECONDS;
      await Promise.all([sleep(1000 * this.random() * LONGEST_GAP_SECONDS), this.harmed.get(part)]);
      console.log(`${number}. ${name} (${part})`);
      counts[name]++;
      this.harmed.set(
        part,
        inflict(seconds).then(() => this.harmed.delete(part)),
      );
    }
    await Promise.all(this.harmed.values());
    return counts;
  }

  /** Two experiments at a time, so that every fault strikes in mid-sweep. An outage only delays a submission. */
  private async keepBusy(): Promise<void> {
    for (let attempt = 0; this.isRaining; attempt++) {
      const open = await this.count(`SELECT count(*) FROM experiments WHERE status IN ('queued', 'running')`);
      const { client } = this.rig.coordinators[attempt % this.rig.coordinators.length];
      if (open !== null && open < 2) {
        await client.submit({ ...SWEEPS[this.accepted.length % SWEEPS.length], seed: attempt }).then(
          ({ id }) => this.accepted.push(id),
          () => {},
        );
      }
      await sleep(WATCH_MS);
    }
  }

  private async watchProgress(): Promise<void> {
    let last = { done: 0, at: Date.now() };
    while (this.isRaining) {
      const done = (await this.count('SELECT sum(done) AS count FROM experiments')) ?? last.done;
      if (done !== last.done || !this.canProgress()) last = { done, at: Date.now() };
      this.longestStallSeconds = Math.max(this.longestStallSeconds, (Date.now() - last.at) / 1000);
      await sleep(WATCH_MS);
    }
  }

  private canProgress(): boolean {
    const isWell = (part: string): boolean => !this.harmed.has(part);
    const { workers, coordinators } = this.rig;
    return (
      ['postgres', 'redis'].every(isWell) &&
      workers.some((_, host) => isWell(`worker ${host}`)) &&
      coordinators.some((_, index) => isWell(`coordinator ${index}`))
    );
  }

  /** Null while Postgres is down. */
  private count(statement: string): Promise<number | null> {
    return this.rig.cluster.query<{ count: string }>(statement).then(
      ([{ count }]) => Number(count),
      () => null,
    );
  }
}
