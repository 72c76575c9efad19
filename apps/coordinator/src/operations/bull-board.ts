import { createBullBoard } from '@bull-board/api';
import { FastifyAdapter } from '@bull-board/fastify';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { BatchQueue } from '@tailrun/queue';
import { BOARD_PATH } from '../http/access';
import { Setup } from '../setup';

export async function serveBullBoard(app: NestFastifyApplication): Promise<void> {
  const plugins = new Set(app.get(Setup).plugins.map(({ hash }) => hash));
  const serverAdapter = new FastifyAdapter().setBasePath(BOARD_PATH);
  const options = { uiConfig: { boardTitle: 'tailrun' } };
  createBullBoard({ queues: app.get(BatchQueue).boardAdapters([...plugins]), serverAdapter, options });
  await app.register(serverAdapter.registerPlugin(), { prefix: BOARD_PATH });
}
