import { ok } from 'node:assert/strict';
import { hash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { querySql, sleepySweep, tinySweep } from '@tailrun/testing';
import { faultsOf, type Fault } from './faults';
import type { Rig } from './rig';
import { verifyEverything } from './verify';

/** Both sides of the ten-second lease. */
const LONGEST_FAULT_SECONDS = 20;
const LONGEST_GAP_SECONDS = 5;
const RESUME_SECONDS = 30;
const WATCH_MS = 500;
const IN_HAND_MS = 2500;

/** Batches of a thousand runs, of some dozens, and of one. */
const SWEEPS = [tinySweep({ runs: 1500 }), sleepySweep(10, { runs: 1500 }), sleepySweep(1000, { runs: 15 })];

/** Keeps a cluster busy while faults rain on it, then checks every run that it stored. */
export class Soak {
  /** The parts under a fault now. */
  private readonly harmed = new Set<string>();
  /** For each part, the promise that it may be harmed again. */
  private readonly healed = new Map<string, Promise<void>>();
  private readonly accepted: string[] = [];
  private isRaining = true;
  private longestStallSeconds = 0;
  private done = 0;
  private draws = 0;

  constructor(
    private readonly rig: Rig,
    private readonly seed: number,
  ) {}

  async run(faultCount: number): Promise<void> {
    const rain = this.rainFaults(faultCount).finally(() => (this.isRaining = false));
    const [counts] = await Promise.all([rain, this.keepBusy(), this.watchProgress()]);
    console.table(counts);

    const runs = await verifyEverything(this.rig.coordinators[0].client, this.accepted);
    console.log(`${runs} runs of ${this.accepted.length} experiments are all there, once each and bit for bit.`);
    console.log(`The longest wait for progress while it was possible: ${this.longestStallSeconds.toFixed(1)} s.`);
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
      const fault = pick(faults.filter((candidate) => candidate.name === name));
      const seconds = this.random() * LONGEST_FAULT_SECONDS;
      await Promise.all([sleep(1000 * this.random() * LONGEST_GAP_SECONDS), this.healed.get(fault.part)]);
      console.log(`${number}. ${name} (${fault.part})`);
      counts[name]++;
      this.healed.set(fault.part, this.suffer(fault, seconds));
    }
    await Promise.all(this.healed.values());
    return counts;
  }

  private async suffer({ part, inflict, mustHealAlone }: Fault, seconds: number): Promise<void> {
    this.harmed.add(part);
    await inflict(seconds);
    this.harmed.delete(part);
    if (!mustHealAlone) return;
    // By then the batches that were in hand at the fault have been counted, and prove nothing.
    await sleep(IN_HAND_MS);
    const before = this.done;
    while (this.done === before) await sleep(WATCH_MS);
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
    let since = Date.now();
    while (this.isRaining) {
      const done = (await this.count('SELECT sum(done) AS count FROM experiments')) ?? this.done;
      if (done !== this.done || !this.canProgress()) since = Date.now();
      this.done = done;
      this.longestStallSeconds = Math.max(this.longestStallSeconds, (Date.now() - since) / 1000);
      ok(this.longestStallSeconds <= RESUME_SECONDS, `Work did not resume within ${RESUME_SECONDS} s`);
      await sleep(WATCH_MS);
    }
  }

  private canProgress(): boolean {
    const isWell = (part: string): boolean => !this.harmed.has(part);
    const { workers, coordinators } = this.rig;
    return (
      ['Postgres', 'Redis'].every(isWell) &&
      workers.some((_, host) => isWell(`worker ${host}`)) &&
      coordinators.some((_, index) => isWell(`coordinator ${index}`))
    );
  }

  /** Null while Postgres is down. */
  private count(statement: string): Promise<number | null> {
    return querySql<{ count: string }>(this.rig.postgres.primary.url, statement).then(
      ([{ count }]) => Number(count),
      () => null,
    );
  }
}
