import type { HistoryPoint } from '@tailrun/documents';
import type { Condition, FieldPath } from '@tailrun/experiment';
import type { PluginSection } from '@tailrun/pricing';
import { pointResultOf, type SummaryRow } from '../results';
import { toJson, type Sql } from '../sql';
import { Parameters, sourceOf } from './columns';
import { conditionSql } from './conditions';

/** A point's place in the order of a search. A page that goes on from one skips and repeats nothing. */
export interface SearchPosition {
  /** The value that it is sorted by. */
  key: unknown;
  serial: number;
  point: number;
}

export interface Search {
  condition: Condition;
  /** Points without the field come last either way. Ties, and a search with no sort, are newest first. */
  sort?: { path: FieldPath; descending: boolean };
  after?: SearchPosition;
  limit: number;
}

interface FoundRow extends SummaryRow, SearchPosition {
  id: string;
  name: string;
  tags: string[];
  createdAt: Date;
}

export async function searchPoints(
  sql: Sql,
  { condition, sort, after, limit }: Search,
): Promise<{ point: HistoryPoint; position: SearchPosition }[]> {
  const parameters = new Parameters();
  const key = sort && sortKey(sort.path, parameters);
  const byKey = sort ? `key ${sort.descending ? 'DESC' : 'ASC'} NULLS LAST,` : '';
  const later = after ? laterThan(after, key, sort?.descending ?? false, parameters) : 'true';

  // Postgres drops a left join that no field uses. Only the page that was found is joined to the wide rows.
  const rows: FoundRow[] = await sql.query(
    `SELECT found.*, e.id, e.name, e.tags, e.created_at AS "createdAt", s.summary, points.parameters, points.definition
     FROM (
       SELECT ${key?.sql ?? 'NULL'} AS key, p.serial, p.point
       FROM point_search p
       LEFT JOIN experiments e ON e.serial = p.serial
       LEFT JOIN summaries s ON s.experiment_id = e.id AND s.point = p.point
       WHERE ${conditionSql(condition, parameters)} AND ${later}
       ORDER BY ${byKey} p.serial DESC, p.point LIMIT ${parameters.add(limit, 'int')}
     ) found,
     LATERAL (SELECT * FROM experiments WHERE serial = found.serial LIMIT 1) e,
     LATERAL (SELECT * FROM summaries WHERE experiment_id = e.id AND point = found.point LIMIT 1) s,
     LATERAL (SELECT * FROM points WHERE experiment_id = e.id AND index = found.point LIMIT 1) points
     ORDER BY ${byKey} found.serial DESC, found.point`,
    parameters.values,
  );
  return rows.map(({ key, serial, point, id, name, tags, createdAt, ...row }) => ({
    point: { ...pointResultOf(row), experiment: { id, name, tags, createdAt: createdAt.toISOString() } },
    position: { key, serial, point },
  }));
}

interface SortKey {
  sql: string;
  type: 'float8' | 'text' | 'jsonb';
}

function sortKey(path: FieldPath, parameters: Parameters): SortKey {
  const source = sourceOf(path);
  if (source.type === 'jsonb') {
    return {
      type: 'jsonb',
      sql: `nullif(${source.column} #> ${parameters.add(source.within.map(String), 'text[]')}, 'null')`,
    };
  }
  if (source.type === 'timestamptz') return { type: 'float8', sql: `date_part('epoch', ${source.column})` };
  return { type: source.type === 'float8' ? 'float8' : 'text', sql: source.column };
}

function laterThan(
  after: SearchPosition,
  key: SortKey | undefined,
  descending: boolean,
  parameters: Parameters,
): string {
  const serial = parameters.add(after.serial, 'bigint');
  const older = `p.serial <= ${serial} AND (p.serial < ${serial} OR p.point > ${parameters.add(after.point, 'bigint')})`;
  if (!key) return older;
  if (after.key === null) return `${key.sql} IS NULL AND ${older}`;
  const value = parameters.add(key.type === 'jsonb' ? toJson(after.key) : after.key, key.type);
  return `(${key.sql} ${descending ? '<' : '>'} ${value} OR ${key.sql} IS NULL OR (${key.sql} = ${value} AND ${older}))`;
}

/** Whether a position, which comes back from a client, can be one of a search with this sort. */
export function fitsSort({ key }: SearchPosition, sort: Search['sort']): boolean {
  if (key === null || !sort) return key === null;
  const { type } = sortKey(sort.path, new Parameters());
  return (
    type === 'jsonb' || (type === 'float8' ? typeof key === 'number' : typeof key === 'string' && !key.includes('\0'))
  );
}

/** The plug-ins that experiments have used, whatever their versions. */
export function readStoredPluginTypes(sql: Sql): Promise<{ section: PluginSection; name: string }[]> {
  return sql.query(
    `SELECT DISTINCT coalesce(plugin ->> 'section', 'contract') AS section, plugin ->> 'type' AS name
     FROM experiments, jsonb_array_elements(plugins) AS plugin WHERE plugins <> '[]'`,
  );
}

/** The parameters of every stored plug-in, which stay searchable when its file is not loaded. */
export function readStoredPluginFields(sql: Sql): Promise<{ section: PluginSection; name: string }[]> {
  return sql.query(
    `SELECT DISTINCT section, jsonb_object_keys(fields) AS name
     FROM point_search JOIN experiments USING (serial),
          LATERAL (VALUES ('model', model), ('contract', contract), ('estimator', estimator)) AS s(section, fields)
     WHERE plugins <> '[]'`,
  );
}
