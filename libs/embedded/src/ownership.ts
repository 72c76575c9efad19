// Two servers on one data folder destroy it, and Postgres's own pid file guards only against processes that it can see.
// So a server starts only with a file lock, which it inherits, and a claim. A free lock proves that earlier holders of
// the same scope are dead. Any other holder is watched for a sign of life, and is fenced off if it gives none.
import { appendFileSync, closeSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { giveToFolderOwner } from './account';
import { isFromHere, keepClaim, readClaims, removeClaim, renewClaim, writeClaim, type Claim } from './claims';
import { clusterFiles } from './cluster';
import { InUseError } from './errors';
import { activityOf, moveDataOutOfReach, removeFencedData, staysSilent } from './fencing';
import { isLocalScope, tryLock, type FileLock } from './file-lock';

export interface Ownership {
  claim: Claim;
  /** The descriptor of the lock, for the server to inherit. */
  lockFd: number;
  /** Ends this process's part. The lock lasts as long as a server that has inherited it. */
  close(): void;
}

/** Another has the data. With no claims, that is tailrun 1.0.0, or a process that is about to write one. */
export interface Occupied {
  holders: Claim[];
  isLocked: boolean;
}

export async function takeOwnership(
  cluster: string,
  onTrouble?: (message: string) => void,
): Promise<Ownership | Occupied> {
  const occupied = (isLocked: boolean): Occupied => ({ holders: readClaims(cluster), isLocked });
  let lock = tryLock(clusterFiles(cluster).lock);
  if (!lock) return occupied(true);

  const suspects = readClaims(cluster).filter((claim) => !isProvenDead(claim, lock));
  let silence: string | undefined;
  if (suspects.length > 0 || hasUnclaimedServer(cluster)) {
    // Held during the watch, the lock would tell other commands here that the suspect is alive.
    closeSync(lock.fd);
    silence = activityOf(cluster, suspects);
    const notice = `Making sure that no other tailrun is using ${cluster}…`;
    if (!(await staysSilent(cluster, suspects, silence, () => onTrouble?.(notice)))) return occupied(false);
    lock = tryLock(clusterFiles(cluster).lock);
    if (!lock) return occupied(true);
  }
  return (await claimData(cluster, lock, suspects, silence)) ?? occupied(false);
}

async function claimData(
  cluster: string,
  lock: FileLock,
  suspects: Claim[],
  silence?: string,
): Promise<Ownership | null> {
  let claim: Claim | undefined;
  let stopHeartbeat = (): void => {};
  const close = (): void => {
    stopHeartbeat();
    closeSync(lock.fd);
  };
  try {
    // Each writes its claim before it looks for others, so of two who race at least one sees the other and yields.
    const own = (claim = writeClaim(cluster, lock.scope));
    stopHeartbeat = keepClaim(own);
    const others = (): Claim[] => readClaims(cluster).filter(({ file }) => file !== own.file);
    const isUnopposed = (): boolean =>
      others().every((other) => isProvenDead(other, lock) || suspects.some(({ file }) => file === other.file)) &&
      (silence === undefined || activityOf(cluster, suspects) === silence) &&
      renewClaim(own);

    const earlier = others();
    if (isUnopposed() && (silence === undefined || (await moveDataOutOfReach(cluster, isUnopposed)))) {
      removeFencedData(cluster, isLocalScope(lock.scope));
      earlier.forEach(removeClaim);
      return { claim: own, lockFd: lock.fd, close };
    }
  } catch (error) {
    if (claim) removeClaim(claim);
    close();
    throw error;
  }
  removeClaim(claim);
  close();
  return null;
}

function isProvenDead({ lockScope }: Claim, lock: FileLock | null): boolean {
  return Boolean(lock?.scope) && lockScope === lock?.scope;
}

/** Tidies up after a server that has stopped, so that the next machine has nobody to wait for. */
export function giveUpOwnership(cluster: string, claims: Claim[]): void {
  const lock = tryLock(clusterFiles(cluster).lock);
  try {
    claims.forEach(removeClaim);
    if (lock && readClaims(cluster).length === 0) rmSync(clusterFiles(cluster).inUse, { force: true });
  } finally {
    if (lock) closeSync(lock.fd);
  }
}

/**
 * tailrun 1.0.0 knows neither locks nor claims. This setting stops any server that it starts, before that touches the
 * data, and the path shows in its error. Our own server overrides the setting on its command line.
 */
export function barUnclaimedServers(cluster: string): void {
  const { config, inUse } = clusterFiles(cluster);
  const include = `include_if_exists = '${basename(inUse)}'`;
  if (!readFileSync(config, 'utf8').includes(include)) appendFileSync(config, `\n${include}\n`, { flush: true });
  writeFileSync(inUse, "data_directory = '/A newer tailrun holds this data. Use that version'\n", { mode: 0o600 });
  giveToFolderOwner(inUse);
}

/** Whether tailrun 1.0.0 has started a server and not stopped it. */
function hasUnclaimedServer(cluster: string): boolean {
  const { pidFile, inUse } = clusterFiles(cluster);
  return existsSync(pidFile) && !existsSync(inUse);
}

export function isHeldElsewhere({ holders }: Occupied): boolean {
  return !holders.some(isFromHere);
}

export function refusal(cluster: string, { holders, isLocked }: Occupied): InUseError {
  const holder = holders.toSorted((a, b) => (b.since ?? '').localeCompare(a.since ?? '')).find(({ host }) => host);
  const who = holder
    ? `tailrun on ${holder.host} (started by process ${holder.pid} at ${holder.since})`
    : 'a tailrun that left no name, such as version 1.0.0';
  const ifGone = `If that machine is down for good, delete ${clusterFiles(cluster).lock}.`;
  return new InUseError(
    [
      `The data in ${cluster} is in use by ${who}, on another machine or in another container.`,
      'Run this command there, or wait until the commands there have ended. To work side by side, start ' +
        '`tailrun serve --host ADDRESS --share` there, or set TAILRUN_URL to a server, or TAILRUN_HOME to another folder.',
      ...(isLocked && !isLocalScope(holder?.lockScope) ? [ifGone] : []),
    ].join('\n'),
  );
}
