import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const USER = 'tailrun';

type ClusterFile = 'data' | 'password' | 'log' | 'lock' | 'claims' | 'config' | 'inUse' | 'pidFile' | 'lastOptions';

/** The files of a database cluster, all inside one folder. */
export function clusterFiles(cluster: string): Record<ClusterFile, string> {
  const data = dataFolder(cluster, generationsIn(cluster)[0] ?? 0);
  return {
    data,
    password: join(cluster, 'password'),
    log: join(cluster, 'postgres.log'),
    lock: join(cluster, 'lock'),
    claims: join(cluster, 'claims'),
    config: join(data, 'postgresql.conf'),
    inUse: join(data, 'in-use.conf'),
    pidFile: join(data, 'postmaster.pid'),
    lastOptions: join(data, 'postmaster.opts'),
  };
}

/** Fencing moves the data from `data` to `data.1`, and so on. */
export function dataFolder(cluster: string, generation: number): string {
  return join(cluster, generation === 0 ? 'data' : `data.${generation}`);
}

/** The newest, which alone counts, comes first. */
export function generationsIn(cluster: string): number[] {
  return (existsSync(cluster) ? readdirSync(cluster) : [])
    .filter((name) => /^data(\.\d+)?$/.test(name))
    .map((name) => Number(name.split('.')[1] ?? 0))
    .sort((a, b) => b - a);
}

export function clusterIn(home: string): string {
  return join(home, 'postgres');
}

export function connectionUrl(cluster: string, port: number): string {
  const password = readFileSync(clusterFiles(cluster).password, 'utf8').trim();
  return `postgres://${USER}:${password}@127.0.0.1:${port}/postgres?sslmode=disable`;
}
