import type pg from 'pg';
import { Connection, type ConnectionConfig } from './connection';
import type { Settings } from './session';
import { systemCertificates } from './system-certificates';
import { driverUrl } from './url';

/** The configuration of every pool that tailrun opens. `settings` are pinned in each of its sessions. */
export function poolConfig(url: string, settings: Settings = {}): pg.PoolConfig & ConnectionConfig {
  const { connectionString, trustsSystem } = driverUrl(url);
  return {
    Client: Connection,
    connectionString,
    settings,
    certificates: trustsSystem ? systemCertificates() : undefined,
    application_name: 'tailrun',
    connectionTimeoutMillis: 10_000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
  };
}
