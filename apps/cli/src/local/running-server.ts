// `tailrun serve` leaves its address beside the embedded data, so that other commands can join it.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { TailrunClient } from '@tailrun/client';
import { runsHere, thisPlace } from '@tailrun/embedded/place';
import { home, token } from '../environment';
import { leanFetch } from '../lean-fetch';

/** A server suspended with Ctrl-Z accepts connections, and never answers. */
const PATIENCE_MS = 10_000;

function addressFile(): string {
  return join(home(), 'coordinator.json');
}

function readAddress(): { pid: number; place?: string; url: string } | undefined {
  try {
    return JSON.parse(readFileSync(addressFile(), 'utf8'));
  } catch {
    return undefined;
  }
}

/** Returns the function that withdraws the address. */
export function publishAddress(url: string): () => void {
  const address = { pid: process.pid, place: thisPlace(), url };
  writeFileSync(addressFile(), JSON.stringify(address));
  return () => {
    if (isDeepStrictEqual(readAddress(), address)) rmSync(addressFile(), { force: true });
  };
}

/** A client of the server that runs on this data, if there is one and it lets us in. */
export async function joinRunningServer(): Promise<TailrunClient | undefined> {
  const address = readAddress();
  if (!address) return undefined;
  // After kill -9 the file stays, and its port may since have gone to a server of other data.
  // The same goes for an id and a port from another machine or container. Version 1.0.0 wrote no place.
  if (!runsHere({ place: thisPlace(), ...address })) return undefined;
  const client = new TailrunClient({ url: address.url, token: token(), fetch: leanFetch });
  const answered = client.experiments({ limit: 1 }).then(
    () => client,
    () => undefined,
  );
  return Promise.race([answered, sleep(PATIENCE_MS, undefined, { ref: false })]);
}
