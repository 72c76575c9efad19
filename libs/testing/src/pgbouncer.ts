import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '@tailrun/embedded';
import { Child } from './child';
import { temporaryFolder } from './cleanup';
import { findPgBouncer } from './system-packages';

const NOBODY = { uid: 65534, gid: 65534 };

/** A PgBouncer in transaction mode in front of the database at `databaseUrl`. `settings` are further lines. */
export async function startPgBouncer(
  databaseUrl: string,
  settings: Record<string, string | number> = {},
): Promise<{ url: string; stop(): Promise<unknown> }> {
  const { hostname, port: serverPort, username, password } = new URL(databaseUrl);
  const [folder, port] = [temporaryFolder(), await freePort()];
  const [users, configuration] = ['users.txt', 'pgbouncer.ini'].map((name) => join(folder, name));
  const allSettings = {
    listen_addr: '127.0.0.1',
    listen_port: port,
    unix_socket_dir: '',
    auth_type: 'scram-sha-256',
    auth_file: users,
    pool_mode: 'transaction',
    // So that a client's transactions do land on different server processes.
    server_round_robin: 1,
    ...settings,
  };
  const lines = Object.entries(allSettings).map(([name, value]) => `${name} = ${value}\n`);
  writeFileSync(users, `"${username}" "${password}"\n`);
  writeFileSync(configuration, `[databases]\n* = host=${hostname} port=${serverPort}\n[pgbouncer]\n${lines.join('')}`);

  // It refuses to run as root.
  const isRoot = process.getuid?.() === 0;
  if (isRoot) chmodSync(folder, 0o755);
  const bouncer = new Child(findPgBouncer(), [configuration], isRoot ? NOBODY : {});
  await bouncer.waitForOutput(/process up/);
  return { url: Object.assign(new URL(databaseUrl), { port }).href, stop: () => bouncer.stop('SIGKILL') };
}
