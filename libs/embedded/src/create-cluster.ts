import { randomBytes } from 'node:crypto';
import { chmodSync, chownSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { accountFor } from './account';
import { createFolderAtomically } from './atomic-folder';
import { clusterFiles, USER } from './cluster';
import { isOutOfRoom } from './disk';
import { EmbeddedError, FullDiskError } from './errors';
import { initdb } from './initdb';
import { syncTree } from './sync';

/** initdb syncs its thousand files one at a time. But on macOS each of Node's syncs would flush the whole drive. */
const SYNCS_FASTER_HERE = process.platform === 'linux';

/** Creates an empty cluster with a random password, unless one is there. */
export async function createCluster(
  cluster: string,
  { durable = true, onLaunch }: { durable?: boolean; onLaunch?(): void } = {},
): Promise<void> {
  if (existsSync(cluster)) return;
  await createFolderAtomically(cluster, async (draft) => {
    const { data, password } = clusterFiles(draft);
    const secret = randomBytes(24).toString('hex');
    chmodSync(draft, 0o711);
    mkdirSync(data, { mode: 0o700 });
    writeFileSync(password, secret, { mode: 0o600, flush: true });

    const account = accountFor(data);
    const passwordForInitdb = join(draft, 'initial-password');
    writeFileSync(passwordForInitdb, secret, { mode: 0o600 });
    if ('uid' in account) chownSync(passwordForInitdb, account.uid, account.gid);

    const flags = [
      ...[`--username=${USER}`, '--pwfile=../initial-password', '--auth=scram-sha-256'],
      // The built-in locale sorts and folds case alike on every system, and needs none installed.
      ...['--encoding=UTF8', '--locale=C', '--locale-provider=builtin', '--builtin-locale=C.UTF-8'],
      ...(durable && !SYNCS_FASTER_HERE ? [] : ['--no-sync']),
    ];
    const filling = initdb(data, account, flags, dirname(cluster));
    if (onLaunch) setImmediate(onLaunch);
    const complaint = await filling;
    if (complaint && isOutOfRoom({ message: complaint })) throw new FullDiskError(cluster);
    if (complaint) throw new EmbeddedError(`Could not create a database in ${cluster}:\n${complaint}`);
    rmSync(passwordForInitdb);
    if (durable && SYNCS_FASTER_HERE) await syncTree(draft);
  });
}
