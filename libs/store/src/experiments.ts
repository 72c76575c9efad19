import type { Status } from '@tailrun/documents';
import { Between } from 'typeorm';
import { ExperimentRow } from './entities/experiment';
import { LOCK_HOLDER_TIMEOUTS, toJson, type Sql } from './sql';

/** An experiment without its spec, which may take megabytes. */
export type Experiment = Omit<ExperimentRow, 'spec'>;

export type NewExperiment = Pick<
  ExperimentRow,
  | 'id'
  | 'name'
  | 'tags'
  | 'engine'
  | 'spec'
  | 'runs'
  | 'seed'
  | 'commonRandomNumbers'
  | 'priority'
  | 'timeoutSeconds'
  | 'fresh'
  | 'plugins'
  | 'pointCount'
  | 'total'
  | 'workLeft'
>;

export async function insertExperiment(sql: Sql, experiment: NewExperiment): Promise<void> {
  await sql.insert(ExperimentRow, { ...(JSON.parse(toJson(experiment)) as object), status: 'queued' });
}

export function getExperiment(sql: Sql, id: string): Promise<Experiment | null> {
  return sql.findOneBy(ExperimentRow, { id });
}

export async function readSpec(sql: Sql, id: string): Promise<Record<string, unknown>> {
  const row = await sql.findOne(ExperimentRow, { where: { id }, select: { id: true, spec: true } });
  return row?.spec ?? {};
}

const UUID_FLOOR = '00000000-0000-0000-0000-000000000000';
const UUID_CEILING = 'ffffffff-ffff-ffff-ffff-ffffffffffff';
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

/** The experiments that `text` may mean: by id, else the latest of that name, else up to two by a prefix of the id. */
export async function matchExperiments(sql: Sql, text: string): Promise<Experiment[]> {
  const exact =
    (UUID.test(text) ? await getExperiment(sql, text) : null) ??
    (await sql.findOne(ExperimentRow, { where: { name: text }, order: { serial: 'DESC' } }));
  if (exact) return [exact];

  const floor = text + UUID_FLOOR.slice(text.length);
  if (text === '' || !UUID.test(floor)) return [];
  return sql.find(ExperimentRow, { where: { id: Between(floor, text + UUID_CEILING.slice(text.length)) }, take: 2 });
}

export interface ExperimentFilter {
  status?: Status;
  tag?: string;
  /** Any part of the name, in either case. */
  name?: string;
  since?: Date;
  until?: Date;
  beforeSerial?: number;
}

const FILTERS: Record<keyof ExperimentFilter, string> = {
  status: 'status = :status',
  tag: ':tag = ANY(tags)',
  name: 'strpos(lower(name), lower(:name)) > 0',
  since: 'created_at >= :since',
  until: 'created_at <= :until',
  beforeSerial: 'serial < :beforeSerial',
};

/** Newest first. */
export function listExperiments(sql: Sql, filter: ExperimentFilter, limit?: number): Promise<Experiment[]> {
  const query = sql.createQueryBuilder(ExperimentRow, 'experiment').orderBy('serial', 'DESC').limit(limit);
  for (const [field, condition] of Object.entries(FILTERS)) {
    const value = filter[field as keyof ExperimentFilter];
    if (value !== undefined) query.andWhere(condition, { [field]: value });
  }
  return query.getMany();
}

export function countNamed(sql: Sql, name: string): Promise<number> {
  return sql.countBy(ExperimentRow, { name });
}

/** Whoever changes an experiment's points, backlog or status holds this lock until the transaction ends. */
export async function lockExperiment(sql: Sql, id: string): Promise<Experiment | null> {
  await sql.query(`SELECT ${LOCK_HOLDER_TIMEOUTS}`);
  return sql.findOne(ExperimentRow, { where: { id }, lock: { mode: 'for_no_key_update' } });
}

export async function saveRunsSpec(sql: Sql, id: string, runs: Experiment['runs']): Promise<void> {
  const spec = { ...(await readSpec(sql, id)), runs };
  await sql.query('UPDATE experiments SET runs = $2, spec = $3 WHERE id = $1', [id, toJson(runs), toJson(spec)]);
}

export async function saveLabels(
  sql: Sql,
  id: string,
  labels: Pick<ExperimentRow, 'name' | 'tags' | 'spec'>,
): Promise<void> {
  await sql.update(ExperimentRow, { id }, JSON.parse(toJson(labels)) as object);
}

export async function saveEngine(sql: Sql, id: string, engine: string): Promise<void> {
  await sql.update(ExperimentRow, { id }, { engine });
}

/** The batches go first, with the experiment's row, so no worker can store a run after the runs have gone. */
export async function deleteExperiment(sql: Sql, id: string): Promise<void> {
  await sql.delete(ExperimentRow, { id });
  await sql.query('DELETE FROM backlog WHERE experiment_id = $1', [id]);
  await sql.query('DELETE FROM runs WHERE experiment_id = $1', [id]);
}
