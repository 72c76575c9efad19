import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { processorKind } from '@tailrun/compute';
import type { PluginIdentity } from '@tailrun/documents';
import { ENGINE_VERSION } from '@tailrun/pricing';
import type { Transport } from '@tailrun/queue';

/** What a worker advertises, none of which changes while it lives. */
export class WorkerIdentity {
  readonly host = hostname();
  /** Containers share host names and process ids, hence the random part. */
  readonly id = `${this.host}-${process.pid}-${randomBytes(2).toString('hex')}`;
  readonly processor = processorKind();
  readonly engine = ENGINE_VERSION;
  readonly startedAt = new Date();

  constructor(
    readonly cores: number,
    readonly transport: Transport,
    readonly plugins: PluginIdentity[],
  ) {}
}
