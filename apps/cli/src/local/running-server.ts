// `tailrun serve` leaves its address beside the embedded data, so that other commands can join it.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { TailrunClient } from '@tailrun/client';
import { home, token } from '../environment';

/** A server suspended with Ctrl-Z accepts connections, and never answers. */
const PATIENCE_MS = 10_000;

function addressFile(): string {
  return join(home(), 'coordinator.json');
}

function readAddress(): { pid: number; url: string } | undefined {
  try {
    return JSON.parse(readFileSync(addressFile(), 'utf8'));
  } catch {
    return undefined;
  }
}

/** Returns the function that withdraws the address. */
export function publishAddress(url: string): () => void {
  writeFileSync(addressFile(), JSON.stringify({ pid: process.pid, url }));
  return () => {
    if (readAddress()?.pid === process.pid) rmSync(addressFile(), { force: true });
  };
}

/** A client of the server that runs on this data, if there is one and it lets us in. */
export async function joinRunningServer(): Promise<TailrunClient | undefined> {
  const address = readAddress();
  if (!address) return undefined;
  // After kill -9 the file stays, and its port may since have gone to a server of other data.
  const { isRunning } = await import('@tailrun/embedded');
  if (!isRunning(address.pid)) return undefined;
  const client = new TailrunClient({ url: address.url, token: token() });
  const answered = client.experiments({ limit: 1 }).then(
    () => client,
    () => undefined,
  );
  return Promise.race([answered, sleep(PATIENCE_MS, undefined, { ref: false })]);
}
