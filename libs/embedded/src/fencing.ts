// A holder that is silent may only be frozen, and nothing can stop it from writing when it wakes. So the successor goes
// on with a copy of the data, which the old server's open files and working directory do not lead to.
import { closeSync, existsSync, fstatSync, openSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { chmod, chown, copyFile, mkdir, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isRoot } from './account';
import { withDraftOf } from './atomic-folder';
import { HEARTBEAT_MS, type Claim } from './claims';
import { clusterFiles, dataFolder, generationsIn } from './cluster';
import { isMissing } from './errors';
import { sync } from './sync';

const SILENCE_MS = 10 * HEARTBEAT_MS;
const LOOK_EVERY_MS = 200;

/** Changes when a holder renews its claim, or its server commits. No clock is compared with another machine's. */
export function activityOf(cluster: string, holders: Claim[]): string {
  const { data } = clusterFiles(cluster);
  const wal = join(data, 'pg_wal');
  const segments = existsSync(wal) ? readdirSync(wal).filter((name) => /^[0-9A-F]{24}$/.test(name)) : [];
  const files = [join(data, 'global', 'pg_control'), ...segments.sort().map((name) => join(wal, name))];
  return [...files, ...holders.map(({ file }) => file)].map(lastChange).join();
}

/** Opening a file makes NFS ask its server, where a bare stat may be answered from a cache. */
function lastChange(file: string): string {
  try {
    const fd = openSync(file, 'r');
    const { ino, mtimeMs } = fstatSync(fd);
    closeSync(fd);
    return `${ino}@${mtimeMs}`;
  } catch (error) {
    if (isMissing(error)) return 'gone';
    throw error;
  }
}

export async function staysSilent(
  cluster: string,
  holders: Claim[],
  activity: string,
  onLongWait?: () => void,
): Promise<boolean> {
  for (let waited = 0; waited < SILENCE_MS; waited += LOOK_EVERY_MS) {
    if (waited === 2 * HEARTBEAT_MS) onLongWait?.();
    await sleep(LOOK_EVERY_MS);
    if (activityOf(cluster, holders) !== activity) return false;
  }
  return true;
}

/** Makes a copy the cluster's data, unless the holder stirs meanwhile. Says whether it did. */
export function moveDataOutOfReach(cluster: string, isUnopposed: () => boolean): Promise<boolean> {
  const [generation] = generationsIn(cluster);
  return withDraftOf(dataFolder(cluster, 0), async (draft) => {
    const copy = clusterFiles(draft);
    await copyDurably(dataFolder(cluster, generation), copy.data).catch((error: unknown) => {
      if (isUnopposed()) throw error;
    });
    if (!isUnopposed()) return false;
    rmSync(copy.pidFile, { force: true });
    renameSync(copy.data, dataFolder(cluster, generation + 1));
    await sync(cluster);
    return true;
  });
}

/** SMB and sshfs find even a working directory by its path, so only on a local disk may the old name be used again. */
export function removeFencedData(cluster: string, isLocal: boolean): void {
  const [newest = 0, ...older] = generationsIn(cluster);
  try {
    for (const generation of older) rmSync(dataFolder(cluster, generation), { recursive: true, force: true });
    if (isLocal && newest > 0) renameSync(dataFolder(cluster, newest), dataFolder(cluster, 0));
  } catch {
    // NFS keeps a folder whose files are still open. The next start tries again.
  }
}

async function copyDurably(from: string, to: string): Promise<void> {
  const original = statSync(from);
  if (original.isDirectory()) {
    await mkdir(to);
    for (const name of await readdir(from)) await copyDurably(join(from, name), join(to, name));
  } else {
    await copyFile(from, to);
  }
  await chmod(to, original.mode);
  if (isRoot()) await chown(to, original.uid, original.gid);
  await sync(to);
}
