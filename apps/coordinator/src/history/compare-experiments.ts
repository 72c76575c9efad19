import { formatCount, type Comparison } from '@tailrun/documents';
import { compare, identitiesUsedBy, InvalidInput, LIMITS, type ComparedPoint } from '@tailrun/experiment';
import { POINT_LIMITS } from '@tailrun/pricing';
import { readOutputNames, readPointResults, readSamples, type Experiment, type Sql } from '@tailrun/store';
import { resolveExperiment } from '../http/experiment-param';

export async function compareExperiments(sql: Sql, ids: readonly string[], baseline?: string): Promise<Comparison> {
  const byId = new Map<string, Experiment>();
  for (const id of ids) {
    const experiment = await resolveExperiment(sql, id);
    byId.set(experiment.id, experiment);
  }
  const experiments = [...byId.values()];
  checkSize(
    'points',
    experiments.map(({ pointCount }) => pointCount),
    LIMITS.comparedPoints,
  );
  const estimates: number[] = [];
  for (const experiment of experiments) estimates.push(await countEstimates(sql, experiment, experiment.done));
  checkSize('runs and outputs of runs', estimates, LIMITS.comparedRuns);

  const points: ComparedPoint[][] = [];
  for (const experiment of experiments) points.push(await readCompared(sql, experiment));
  return compare(points.flat(), baseline);
}

/** At most how many prices and outputs so many of an experiment's runs hold. */
export async function countEstimates(sql: Sql, { id }: Experiment, runs: number): Promise<number> {
  return runs * (1 + (await readOutputNames(sql, id, POINT_LIMITS.outputs)).length);
}

function checkSize(what: string, counts: number[], limit: number): void {
  const total = counts.reduce((sum, count) => sum + count, 0);
  if (total <= limit) return;
  const cause = `These experiments have ${formatCount(total)} ${what}, and the limit of a comparison is ${formatCount(limit)}.`;
  throw new InvalidInput([{ message: `${cause} Compare fewer, or sort a query by workVariance.` }]);
}

async function readCompared(
  sql: Sql,
  { id, name, tags, createdAt, pointCount, plugins }: Experiment,
): Promise<ComparedPoint[]> {
  const experiment = { id, name, tags, createdAt: createdAt.toISOString() };
  const samples = await readSamples(sql, id);
  const points = await readPointResults(sql, id, 0, pointCount);
  return points.map((point) => {
    const used = identitiesUsedBy({ model: point.model, contract: point.contract }, plugins);
    const plugin = used
      .map(({ hash }) => hash)
      .sort()
      .join();
    return { point: { ...point, experiment }, sample: samples[point.index].sample, plugin };
  });
}
