import { randomUUID } from 'node:crypto';
import type { AnyPlugin } from '@tailrun/pricing';
import type { Transport } from '@tailrun/queue';

/** What this coordinator was started with. */
export class Setup {
  /** Tells this coordinator from any other that has had its address. */
  readonly instance = randomUUID();

  constructor(
    readonly plugins: readonly AnyPlugin[],
    readonly transport: Transport,
  ) {}
}
