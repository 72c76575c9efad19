import { Body, Controller, Delete, Get, Inject, Patch, Post } from '@nestjs/common';
import {
  deletionSchema,
  experimentDetailSchema,
  pruningSchema,
  storageSchema,
  type Deletion,
  type ExperimentDetail,
  type Pruning,
  type Storage,
} from '@tailrun/documents';
import { editSchema, LIMITS, type Edit } from '@tailrun/experiment';
import { readStorage, type Experiment } from '@tailrun/store';
import { DataSource } from 'typeorm';
import { z } from 'zod';
import { Control } from '../experiments/control';
import { ExperimentReader } from '../experiments/experiment-reader';
import { filterSchema } from '../experiments/filter';
import { ExperimentParam } from '../http/experiment-param';
import { API, Route } from '../http/route';
import { Housekeeping } from './housekeeping';

const deleteBody = z.strictObject({
  ids: z.array(z.string()).min(1).max(LIMITS.deletedAtOnce).describe('Ids, unique prefixes of ids, or names'),
});

// A filter that is misspelt or empty, as from a variable that is not set, must not widen what is deleted.
const pruneBody = z
  .strictObject({
    ...filterSchema.shape,
    all: z.boolean().default(false).describe('Allows `yes` with no filter'),
    yes: z.boolean().default(false).describe('Deletes, where the default only tells what would go'),
  })
  .refine(({ name }) => name?.trim() !== '', {
    path: ['name'],
    error: 'The text is empty, and would match every name.',
  })
  .refine(({ all, yes, ...filter }) => all || !yes || Object.values(filter).some((value) => value !== undefined), {
    error: 'With no filter, prune would delete the whole history. Give a filter, or add --all (`all` in the API).',
  });

@Controller(API)
export class HousekeepingController {
  constructor(
    @Inject(DataSource) private readonly database: DataSource,
    @Inject(Housekeeping) private readonly housekeeping: Housekeeping,
    @Inject(Control) private readonly control: Control,
    @Inject(ExperimentReader) private readonly reader: ExperimentReader,
  ) {}

  @Patch('experiments/:id')
  @Route({ summary: 'Change the name, description or tags', returns: experimentDetailSchema, errors: [404, 413] })
  async edit(
    @ExperimentParam() { id }: Experiment,
    @Body({ schema: editSchema }) edit: Edit,
  ): Promise<ExperimentDetail> {
    await this.control.edit(id, edit);
    return this.reader.detail(id);
  }

  @Delete('experiments/:id')
  @Route({ summary: 'Delete an experiment and its runs, stopping it if need be', status: 204, errors: [404] })
  async delete(@ExperimentParam() { id }: Experiment): Promise<void> {
    await this.housekeeping.delete([id]);
  }

  @Post('experiments/delete')
  @Route({
    summary: 'Delete several experiments, or none if an id is bad',
    returns: deletionSchema,
    errors: [404, 413],
  })
  deleteSeveral(@Body({ schema: deleteBody }) { ids }: z.infer<typeof deleteBody>): Promise<Deletion> {
    return this.housekeeping.delete(ids);
  }

  @Post('experiments/prune')
  @Route({
    summary: 'Delete the experiments that match, or tell which would go',
    returns: pruningSchema,
    errors: [413],
  })
  prune(@Body({ schema: pruneBody }) { all, yes, ...filter }: z.infer<typeof pruneBody>): Promise<Pruning> {
    return this.housekeeping.prune(filter, { yes });
  }

  @Get('storage')
  @Route({ summary: 'How much is stored, and the disk that it takes', returns: storageSchema })
  storage(): Promise<Storage> {
    return readStorage(this.database.manager);
  }
}
