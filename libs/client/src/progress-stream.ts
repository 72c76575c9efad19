import { hasEnded, type ExperimentInfo } from '@tailrun/documents';
import { EventSourceParserStream } from 'eventsource-parser/stream';
import { ApiError, UnreachableError } from './errors';
import { request, type Connection } from './request';

export interface WatchOptions {
  /** Ends the watch quietly. */
  signal?: AbortSignal;
  /** Called for each failed attempt to stay connected. The next progress means that the connection is back. */
  onDisconnect?: (error: Error) => void;
  /** How long an outage may last before the watch throws. By default it tries for ever. */
  giveUpAfterMs?: number;
}

const FIRST_RETRY_MS = 100;
const SLOWEST_RETRY_MS = 3000;
/** A cut cable closes no socket, so a stream that stays silent this long is opened anew. */
const SILENCE_MS = 30_000;

/** Each event holds the whole state, so a reconnection has nothing to catch up on. EventSource cannot send a token. */
export async function* watchProgress(
  connection: Connection,
  path: string,
  { signal, onDisconnect, giveUpAfterMs = Infinity }: WatchOptions,
): AsyncGenerator<ExperimentInfo> {
  let outage: { since: number; retryMs: number } | undefined;
  while (!signal?.aborted) {
    try {
      for await (const info of progressEvents(connection, path, signal)) {
        outage = undefined;
        yield info;
        if (hasEnded(info.status)) return;
      }
    } catch (cause) {
      if (signal?.aborted) return;
      const isKnown = cause instanceof ApiError || cause instanceof UnreachableError;
      const error = isKnown ? cause : new UnreachableError(connection.url, cause);
      outage ??= { since: Date.now(), retryMs: FIRST_RETRY_MS };
      const isRefusal = error instanceof ApiError && error.status < 500;
      if (isRefusal || Date.now() - outage.since >= giveUpAfterMs) throw error;
      outage.retryMs = Math.min(2 * outage.retryMs, SLOWEST_RETRY_MS);
      onDisconnect?.(error);
    }
    await new Promise((resolve) => setTimeout(resolve, outage?.retryMs ?? FIRST_RETRY_MS));
  }
}

async function* progressEvents(
  connection: Connection,
  path: string,
  signal?: AbortSignal,
): AsyncGenerator<ExperimentInfo> {
  const hangUp = new AbortController();
  const abort = (): void => hangUp.abort();
  signal?.addEventListener('abort', abort);
  let silence = setTimeout(abort, SILENCE_MS);
  let hasHeard = false;
  try {
    const { body } = await request(connection, path, { signal: hangUp.signal });
    // Safari cannot iterate over a stream, hence the reader.
    const reader = body?.pipeThrough(new TextDecoderStream()).pipeThrough(new EventSourceParserStream()).getReader();
    for (let read = await reader?.read(); read?.value; read = await reader?.read()) {
      if (read.value.event !== 'progress') continue;
      hasHeard = true;
      clearTimeout(silence);
      silence = setTimeout(abort, SILENCE_MS);
      yield JSON.parse(read.value.data) as ExperimentInfo;
    }
  } catch (error) {
    if (!hangUp.signal.aborted) throw error;
  } finally {
    clearTimeout(silence);
    signal?.removeEventListener('abort', abort);
    abort();
  }
  if (!hasHeard) throw new Error('it sent no progress');
}
