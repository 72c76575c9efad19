import { hasPluginSet } from '@tailrun/experiment';
import { ENGINE_VERSION } from '@tailrun/pricing';
import type { Transport } from '@tailrun/queue';
import { readWorkerGroups, type Sql, type WorkerGroup } from '@tailrun/store';

/** The live workers, as far as this coordinator can use them. */
export class Capacity {
  constructor(
    readonly groups: readonly WorkerGroup[],
    private readonly transport: Transport,
  ) {}

  static async read(sql: Sql, transport: Transport): Promise<Capacity> {
    return new Capacity(await readWorkerGroups(sql), transport);
  }

  /** The cores that take runs needing this set of plug-in files; '' stands for none. */
  coresFor(pluginSet: string): number {
    return this.groups
      .filter((group) => !group.draining && !incompatibility(group, this.transport))
      .filter((group) => hasPluginSet(group.plugins, pluginSet))
      .reduce((cores, group) => cores + group.cores, 0);
  }
}

/** Why a worker takes no runs from this coordinator, or null if it does. */
export function incompatibility(
  worker: Pick<WorkerGroup, 'engine' | 'transport' | 'trouble'>,
  transport: Transport,
): string | null {
  if (worker.engine !== ENGINE_VERSION) {
    return `It has engine version ${worker.engine} and the coordinator has ${ENGINE_VERSION}. Install the same tailrun on both.`;
  }
  if (worker.transport !== transport) {
    return `It listens on ${worker.transport} and the coordinator sends on ${transport}. Give both the same TAILRUN_REDIS_URL.`;
  }
  return worker.trouble;
}
