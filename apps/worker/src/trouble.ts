import { isDiskFull } from '@tailrun/postgres';
import { DISK_FULL, type Log, type Service } from '@tailrun/service';

/** After this the worker asks for work again, since the cause may have passed. */
const TROUBLE_MS = 10_000;

/** Why this worker can take no runs just now. Its heartbeat tells the coordinator, which tells the user. */
export class Trouble {
  private last = { cause: '', at: -Infinity };

  constructor(private readonly log: Log) {}

  get cause(): string | null {
    return performance.now() - this.last.at < TROUBLE_MS ? this.last.cause : null;
  }

  report(cause: string): void {
    this.last = { cause: this.log.secrets.blank(cause), at: performance.now() };
  }

  /** Logs a failure that is being retried. Of those, only a full disk may be hidden from the coordinator. */
  reportOutage(service: Service, error: unknown): void {
    this.log.outage(service, error);
    if (isDiskFull(error)) this.last = { cause: DISK_FULL.message, at: performance.now() };
  }

  /** A batch was stored, so the disk has room. */
  noteStored(): void {
    if (this.cause === DISK_FULL.message) this.last.at = -Infinity;
  }
}
