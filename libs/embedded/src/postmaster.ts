import { readFileSync, rmSync, statSync } from 'node:fs';
import { isFromHere, readClaims } from './claims';
import { clusterFiles } from './cluster';
import { isMissing } from './errors';
import { hasForeignProc, isRunning } from './processes';

export interface Postmaster {
  pid: number;
  port: number;
  isReady: boolean;
}

/** What postmaster.pid says, if it names a living server of this cluster that this process can reach. */
export function livePostmaster(cluster: string): Postmaster | null {
  const { pidFile, data } = clusterFiles(cluster);
  const [pid, , , port, , , , status] = readIfThere(pidFile).split('\n');
  if (!pid || !isRunning(Number(pid), 'postgres')) return null;
  if (process.platform === 'linux' && (isClaimedElsewhere(cluster) || worksOutside(Number(pid), data))) return null;
  return { pid: Number(pid), port: Number(port), isReady: status?.trim() === 'ready' };
}

function isClaimedElsewhere(cluster: string): boolean {
  const claims = readClaims(cluster);
  return claims.length > 0 && !claims.some(isFromHere);
}

/** The id may be that of another Postgres: by chance, because the home is a copy, or because it has been fenced off. */
function worksOutside(pid: number, data: string): boolean {
  try {
    return !hasForeignProc() && statSync(`/proc/${pid}/cwd`).ino !== statSync(data).ino;
  } catch {
    // In a container even root may not look into another user's process.
    return false;
  }
}

/** Postgres clears the file of a dead server itself, unless it is empty or its id now belongs to another process. */
export function removeStalePidFile(cluster: string): void {
  if (!livePostmaster(cluster)) rmSync(clusterFiles(cluster).pidFile, { force: true });
}

/** Commands that have outlived the last server go on calling its port. */
export function lastPort(cluster: string): number | undefined {
  return Number(/--port=(\d+)/.exec(readIfThere(clusterFiles(cluster).lastOptions))?.[1]) || undefined;
}

function readIfThere(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch (error) {
    if (isMissing(error)) return '';
    throw error;
  }
}
