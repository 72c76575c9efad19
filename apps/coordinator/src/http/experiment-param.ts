import { Inject, Injectable, NotFoundException, Param, type PipeTransform } from '@nestjs/common';
import { InvalidInput } from '@tailrun/experiment';
import { matchExperiments, type Experiment, type Sql } from '@tailrun/store';
import { DataSource } from 'typeorm';
import { z } from 'zod';

/** The experiment that an id, a unique prefix of one, or a name stands for. */
export async function resolveExperiment(sql: Sql, id: string): Promise<Experiment> {
  const matches = await matchExperiments(sql, id);
  if (matches.length === 0) throw noSuchExperiment(id);
  if (matches.length > 1) {
    throw new InvalidInput([{ message: `Several ids start with ${JSON.stringify(id)}. Give more of the id.` }]);
  }
  return matches[0];
}

export function noSuchExperiment(id: string): NotFoundException {
  return new NotFoundException(`No experiment has the id or name ${JSON.stringify(id)}.`);
}

@Injectable()
class ExperimentPipe implements PipeTransform {
  constructor(@Inject(DataSource) private readonly database: DataSource) {}

  transform(id: string): Promise<Experiment> {
    return resolveExperiment(this.database.manager, id);
  }
}

const idSchema = z.string().describe('An id, a unique prefix of one, or a name (its latest experiment)');

/** Gives a route the Experiment that its `:id` stands for. Such a route lists 404 among its errors. */
export function ExperimentParam(): ParameterDecorator {
  return Param('id', { schema: idSchema, pipes: [ExperimentPipe] });
}
