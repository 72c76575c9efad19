import { Body, Controller, Inject, Post, Res } from '@nestjs/common';
import { experimentInfoSchema, replaySchema, type ExperimentInfo, type Replay } from '@tailrun/documents';
import { LIMITS } from '@tailrun/experiment';
import type { Experiment } from '@tailrun/store';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { ExperimentParam } from '../http/experiment-param';
import { API, Route } from '../http/route';
import { Control } from './control';
import { ExperimentReader } from './experiment-reader';
import { Replayer } from './replayer';

const extendBody = z.strictObject({
  runs: z.int().min(1).max(LIMITS.runsPerPoint).describe('The new total per point'),
});
const replayBody = z.strictObject({ point: z.int32().min(0), run: z.int32().min(0) });

function Command(summary: string): MethodDecorator {
  return Route({ summary, returns: experimentInfoSchema, errors: [404, 409, 413] });
}

@Controller(`${API}/experiments/:id`)
export class ControlController {
  constructor(
    @Inject(Control) private readonly control: Control,
    @Inject(Replayer) private readonly replayer: Replayer,
    @Inject(ExperimentReader) private readonly reader: ExperimentReader,
  ) {}

  @Post('pause')
  @Command('Start no more runs; those in progress finish')
  async pause(@ExperimentParam() { id }: Experiment): Promise<ExperimentInfo> {
    await this.control.pause(id);
    return this.reader.info(id);
  }

  @Post('resume')
  @Command('Go on with a paused or cancelled experiment')
  async resume(@ExperimentParam() { id }: Experiment): Promise<ExperimentInfo> {
    await this.control.resume(id);
    return this.reader.info(id);
  }

  @Post('cancel')
  @Command('Stop the runs in progress too, and keep what is stored')
  async cancel(@ExperimentParam() { id }: Experiment): Promise<ExperimentInfo> {
    await this.control.cancel(id);
    return this.reader.info(id);
  }

  @Post('retry')
  @Command('Compute the failed runs again, with their own seeds')
  async retry(@ExperimentParam() { id }: Experiment): Promise<ExperimentInfo> {
    await this.control.retry(id);
    return this.reader.info(id);
  }

  @Post('extend')
  @Command('Raise the runs per point')
  async extend(
    @ExperimentParam() { id }: Experiment,
    @Body({ schema: extendBody }) { runs }: z.infer<typeof extendBody>,
  ): Promise<ExperimentInfo> {
    await this.control.extend(id, runs);
    return this.reader.info(id);
  }

  @Post('replay')
  @Route({ summary: 'Recompute a run and compare every bit', returns: replaySchema, errors: [404, 409, 413] })
  replay(
    @ExperimentParam() experiment: Experiment,
    @Body({ schema: replayBody }) { point, run }: z.infer<typeof replayBody>,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Replay> {
    const hangUp = new AbortController();
    reply.raw.once('close', () => hangUp.abort());
    return this.replayer.replay(experiment, point, run, hangUp.signal);
  }
}
