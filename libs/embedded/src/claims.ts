// A claim is a file that says who runs the cluster's server. Its holder touches it every second, as a heartbeat.
import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { giveToFolderOwner } from './account';
import { clusterFiles } from './cluster';
import { isMissing } from './errors';
import { thisPlace } from './place';

/** Only `file` is known of a claim that is being written, or whose text a power cut took. */
export interface Claim {
  file: string;
  host?: string;
  pid?: number;
  since?: string;
  place?: string;
  lockScope?: string | null;
}

export const HEARTBEAT_MS = 1000;

export function readClaims(cluster: string): Claim[] {
  const folder = clusterFiles(cluster).claims;
  try {
    return readdirSync(folder)
      .filter((name) => name.endsWith('.json'))
      .map((name) => readClaim(join(folder, name)));
  } catch (error) {
    if (isMissing(error)) return [];
    throw error;
  }
}

function readClaim(file: string): Claim {
  try {
    return { ...JSON.parse(readFileSync(file, 'utf8')), file };
  } catch {
    return { file };
  }
}

export function isFromHere({ place }: Claim): boolean {
  return place === thisPlace();
}

export function writeClaim(cluster: string, lockScope: string | null): Claim {
  const folder = clusterFiles(cluster).claims;
  if (mkdirSync(folder, { recursive: true, mode: 0o700 })) giveToFolderOwner(folder);
  const file = join(folder, `${randomUUID()}.json`);
  const holder = { host: hostname(), pid: process.pid, since: new Date().toISOString(), place: thisPlace(), lockScope };
  try {
    writeFileSync(file, JSON.stringify(holder), { mode: 0o600 });
    giveToFolderOwner(file);
  } catch (error) {
    removeClaim({ file });
    throw error;
  }
  return { file, ...holder };
}

export function removeClaim({ file }: Claim): void {
  rmSync(file, { force: true });
}

/** Says whether the claim still stands. It takes no room, so it works on a full disk. */
export function renewClaim({ file }: Claim): boolean {
  try {
    utimesSync(file, new Date(), new Date());
    return true;
  } catch (error) {
    return !isMissing(error);
  }
}

/** Renews the claim until the returned function is called, or until a successor has removed it. */
export function keepClaim(claim: Claim, onRemoved = (): void => {}): () => void {
  const heartbeat = setInterval(() => {
    if (renewClaim(claim)) return;
    clearInterval(heartbeat);
    onRemoved();
  }, HEARTBEAT_MS).unref();
  return () => clearInterval(heartbeat);
}
