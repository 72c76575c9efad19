import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { querySql, type TestPostgres } from '@tailrun/testing';

export const DUMPS = join(import.meta.dirname, 'dumps');

export const releases = readdirSync(DUMPS)
  .filter((name) => name.endsWith('.sql'))
  .map((name) => name.replace(/\.sql$/, ''));

/** The URL of a new database that holds what the release stored. */
export async function restore(postgres: TestPostgres, release: string): Promise<string> {
  const url = await postgres.createDatabase();
  await querySql(url, readFileSync(join(DUMPS, `${release}.sql`), 'utf8'));
  return url;
}
