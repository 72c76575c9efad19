import type { ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasEnded, type ExperimentInfo } from '@tailrun/documents';
import { isOutage } from '@tailrun/postgres';

/** Quick at first, so that a short experiment is seen to end at once, and slower as it goes on. */
const FIRST_POLL_MS = 50;
const SLOWEST_POLL_MS = 500;
/** Proxies and clients give up on a silent stream. */
const REPEAT_MS = 10_000;

/**
 * Sends a `progress` event whenever the experiment changes, until it ends or the client leaves.
 * `ending` only cuts one pause short: it may have been another coordinator that saw the end, or a retry may follow.
 */
export async function streamProgress(
  response: ServerResponse,
  read: () => Promise<ExperimentInfo>,
  ending: AbortSignal,
): Promise<void> {
  response.writeHead(200, {
    'content-type': 'text/event-stream',
    'cache-control': 'no-store',
    'x-accel-buffering': 'no',
  });
  let sent = { data: '', at: 0 };
  for (let pollMs = FIRST_POLL_MS; !response.destroyed; pollMs = Math.min(1.05 * pollMs, SLOWEST_POLL_MS)) {
    const signal = ending.aborted ? undefined : ending;
    try {
      const info = await read();
      const data = JSON.stringify(info);
      const isNews = data !== sent.data || Date.now() - sent.at > REPEAT_MS;
      if (hasEnded(info.status) || (isNews && !response.writableNeedDrain)) {
        response.write(`event: progress\ndata: ${data}\n\n`);
        sent = { data, at: Date.now() };
      }
      if (hasEnded(info.status)) break;
    } catch (error) {
      // On anything else, such as a deletion, the client reconnects and is told.
      if (!isOutage(error)) break;
      pollMs = SLOWEST_POLL_MS;
    }
    await sleep(pollMs, undefined, { signal }).catch(() => {});
  }
  response.end();
}
