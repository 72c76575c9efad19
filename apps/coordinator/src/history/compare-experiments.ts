import { formatCount, type Comparison } from '@tailrun/documents';
import { compare, identitiesUsedBy, InvalidInput, LIMITS, type ComparedPoint } from '@tailrun/experiment';
import { readPointResults, readSamples, type Experiment, type Sql } from '@tailrun/store';
import { resolveExperiment } from '../http/experiment-param';

export async function compareExperiments(sql: Sql, ids: readonly string[]): Promise<Comparison> {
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
  checkSize(
    'runs',
    experiments.map(({ done }) => done),
    LIMITS.comparedRuns,
  );

  const points: ComparedPoint[][] = [];
  for (const experiment of experiments) points.push(await readCompared(sql, experiment));
  return compare(points.flat());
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
