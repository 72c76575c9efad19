import { Controller, Get, Inject, Query } from '@nestjs/common';
import { pageSchema, workerInfoSchema, type Page, type WorkerInfo } from '@tailrun/documents';
import { readLiveWorkers, type WorkerRow } from '@tailrun/store';
import { DataSource } from 'typeorm';
import { z } from 'zod';
import { incompatibility } from '../capacity';
import { cursorSchema, limitSchema, pageOf } from '../http/paging';
import { API, Route } from '../http/route';
import { Setup } from '../setup';

const workersQuery = z.object({
  cursor: cursorSchema(z.string().refine((id) => !id.includes('\0'))),
  limit: limitSchema(1000, 2000),
});

@Controller(`${API}/workers`)
export class WorkersController {
  constructor(
    @Inject(DataSource) private readonly database: DataSource,
    @Inject(Setup) private readonly setup: Setup,
  ) {}

  @Get()
  @Route({ summary: 'The live workers', returns: pageSchema(workerInfoSchema) })
  async list(
    @Query({ schema: workersQuery }) { cursor = '', limit }: z.infer<typeof workersQuery>,
  ): Promise<Page<WorkerInfo>> {
    const workers = await readLiveWorkers(this.database.manager, cursor, limit + 1);
    const described = workers.map((worker) => this.describe(worker));
    return pageOf(described, limit, ({ id }) => id);
  }

  private describe(worker: WorkerRow): WorkerInfo {
    const { id, host, cores, busyCores, engine, plugins, runsDone } = worker;
    const times = { startedAt: worker.startedAt.toISOString(), seenAt: worker.seenAt.toISOString() };
    return { id, host, cores, busyCores, engine, plugins, ...times, runsDone, ...this.stateOf(worker) };
  }

  private stateOf(worker: WorkerRow): Pick<WorkerInfo, 'state' | 'reason'> {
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
