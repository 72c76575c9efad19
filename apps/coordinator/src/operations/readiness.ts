import { Inject, Injectable } from '@nestjs/common';
import { BatchQueue } from '@tailrun/queue';
import { diagnose, DISK_FULL, Log, waitAtMost, type Outage, type Service } from '@tailrun/service';
import { checkWritable } from '@tailrun/store';
import { DataSource } from 'typeorm';
import { Capacity } from '../capacity';
import { Setup } from '../setup';
import { Outages } from './outages';

/** For each service. Both together stay within the five seconds that probes commonly wait. */
const ANSWER_MS = 2000;

/** Each question is answered with what stands in the way, or with nothing. */
@Injectable()
export class Readiness {
  private checking?: Promise<Outage | undefined>;

  constructor(
    @Inject(DataSource) private readonly database: DataSource,
    @Inject(BatchQueue) private readonly queue: BatchQueue,
    @Inject(Outages) private readonly outages: Outages,
    @Inject(Setup) private readonly setup: Setup,
    @Inject(Log) private readonly log: Log,
  ) {}

  /** Whether results can be served. */
  forReads(): Promise<Outage | undefined> {
    return this.ask('Postgres', async () => void (await this.database.query('SELECT 1')));
  }

  /** Whether runs can be dispatched and stored. Those who ask at once share one check, since it writes. */
  forWork(): Promise<Outage | undefined> {
    return (this.checking ??= this.checkWork().finally(() => (this.checking = undefined)));
  }

  private async checkWork(): Promise<Outage | undefined> {
    if (this.outages.isDiskFull()) return DISK_FULL;
    return (
      (await this.ask('Postgres', () => this.checkDatabase())) ??
      (await this.ask('The queue', async () => void (await this.queue.checkWritable()))) ??
      this.outages.of('dispatching')
    );
  }

  private async checkDatabase(): Promise<Outage | undefined> {
    await checkWritable(this.database.manager);
    const capacity = await Capacity.read(this.database.manager, this.setup.transport);
    return this.outages.isDiskFull(capacity) ? DISK_FULL : undefined;
  }

  private async ask(service: Service, check: () => Promise<Outage | undefined>): Promise<Outage | undefined> {
    let verdict: Outage | undefined = diagnose(service, new Error('No answer'));
    const answered = check().catch((error: unknown) => {
      this.log.outage(service, error);
      return diagnose(service, error);
    });
    await waitAtMost(
      ANSWER_MS,
      answered.then((outage) => (verdict = outage)),
    );
    return verdict;
  }
}
