import { Inject, Injectable } from '@nestjs/common';
import { diagnose, DISK_FULL, isUnreachable, Log, type Outage, type Service } from '@tailrun/service';
import type { Capacity } from '../capacity';

type Activity = 'dispatching' | 'sending' | 'answering';

/** An older failure says nothing, since another coordinator may have done all the work since. */
const CURRENT_MS = 15_000;

/** What has lately kept this coordinator from its work, for notices and for `/readyz`. */
@Injectable()
export class Outages {
  private readonly failures = new Map<Activity, { outage: Outage; at: number }>();

  constructor(@Inject(Log) private readonly log: Log) {}

  /** Logs the failure, and holds it against the activity until that succeeds. */
  report(activity: Activity, service: Service, error: unknown): Outage {
    this.log.outage(service, error);
    const outage = diagnose(service, error);
    // Postgres stops when its log does not fit on the disk, and can then no longer say why.
    const isStillFull = activity === 'dispatching' && isUnreachable(outage) && this.isDiskFull();
    return this.hold(activity, isStillFull ? DISK_FULL : outage);
  }

  hold(activity: Activity, outage: Outage): Outage {
    this.failures.set(activity, { outage, at: performance.now() });
    return outage;
  }

  clear(activity: Activity): void {
    this.failures.delete(activity);
  }

  of(activity: Activity): Outage | undefined {
    const failure = this.failures.get(activity);
    return failure && performance.now() - failure.at < CURRENT_MS ? failure.outage : undefined;
  }

  /** Workers do most of the writing, so they may be the only ones to know. */
  isDiskFull(capacity?: Capacity): boolean {
    const isMetHere = [...this.failures.keys()].some((activity) => this.of(activity) === DISK_FULL);
    return isMetHere || (capacity?.groups.some(({ trouble }) => trouble === DISK_FULL.message) ?? false);
  }
}
