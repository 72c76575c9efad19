import { Controller, Get, Inject, Query } from '@nestjs/common';
import { pageSchema, workerInfoSchema, type Page, type WorkerInfo } from '@tailrun/documents';
import { readWorkers, type ListedWorker } from '@tailrun/store';
import { DataSource } from 'typeorm';
import { z } from 'zod';
import { incompatibility } from '../capacity';
import { cursorSchema, limitSchema, pageOf } from '../http/paging';
import { API, Route } from '../http/route';
import { Setup } from '../setup';

const workersQuery = z.object({
  cursor: cursorSchema(z.string().refine((id) => !id.includes('\0'))),
  limit: limitSchema(1000, 2000),
  lost: z.stringbool().default(false).describe('Add the workers that were lost in the last day'),
});

const LOST = 'It went silent, so it was killed, froze or was cut off. Its runs are computed again.';

@Controller(`${API}/workers`)
export class WorkersController {
  constructor(
    @Inject(DataSource) private readonly database: DataSource,
    @Inject(Setup) private readonly setup: Setup,
  ) {}

  @Get()
  @Route({
    summary: 'The live workers, and on request those that were lost lately',
    returns: pageSchema(workerInfoSchema),
  })
  async list(
    @Query({ schema: workersQuery }) { cursor = '', limit, lost }: z.infer<typeof workersQuery>,
  ): Promise<Page<WorkerInfo>> {
    const workers = await readWorkers(this.database.manager, { after: cursor, limit: limit + 1, lost });
    const described = workers.map((worker) => this.describe(worker));
    return pageOf(described, limit, ({ id }) => id);
  }

  private describe(worker: ListedWorker): WorkerInfo {
    const { id, host, cores, engine, plugins, runsDone, processor, activity } = worker;
    const busyCores = worker.isLost ? 0 : worker.busyCores;
    const times = { startedAt: worker.startedAt.toISOString(), seenAt: worker.seenAt.toISOString() };
    return {
      id,
      host,
      cores,
      busyCores,
      engine,
      plugins,
      ...times,
      runsDone,
      ...this.stateOf(worker),
      processor,
      activity,
    };
  }

  private stateOf(worker: ListedWorker): Pick<WorkerInfo, 'state' | 'reason'> {
    if (worker.isLost) return { state: 'lost', reason: LOST };
    const reason = incompatibility(worker, this.setup.transport);
    if (reason) return { state: 'incompatible', reason };
    if (worker.draining) return { state: 'draining', reason: 'It is finishing its runs before it stops.' };
    const lacking = this.setup.plugins.filter(({ hash }) => !worker.plugins.some((plugin) => plugin.hash === hash));
    if (lacking.length === 0) return { state: 'ready', reason: null };
    const types = lacking.map(({ type }) => `"${type}"`).join(', ');
    return {
      state: 'ready',
      reason: `It takes no runs of ${types}: it lacks the coordinator's module, or has another version.`,
    };
  }
}
