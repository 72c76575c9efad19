import type { AnyPlugin } from '@tailrun/pricing';
import type { Transport } from '@tailrun/queue';

/** What this coordinator was started with. */
export class Setup {
  constructor(
    readonly plugins: readonly AnyPlugin[],
    readonly transport: Transport,
  ) {}
}
