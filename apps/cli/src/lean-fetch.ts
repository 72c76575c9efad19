// Node's fetch loads a library and compiles its WebAssembly parser, which takes as long as all the rest of a short
// command. Plain HTTP with a body of text needs neither. TLS, forms and redirects are left to fetch.
import { once } from 'node:events';
import { request, type IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import type { Answer } from '@tailrun/client';

type LeanAnswer = Answer & { headers: Pick<Headers, 'get'> };

/** As long as fetch waits for the next piece of a body. */
const BODY_SILENCE_MS = 300_000;

export async function leanFetch(address: string, init: RequestInit): Promise<LeanAnswer> {
  const { method, headers, body, signal } = init;
  if (!/^http:/i.test(address) || (body && typeof body !== 'string')) return fetch(address, init);

  const sent = request(address, { method, headers: headers as Record<string, string>, signal: signal ?? undefined });
  // Once the answer has begun, it is its reader who hears of an error.
  sent.on('error', () => {}).end(body);
  const [response] = (await once(sent, 'response')) as [IncomingMessage];
  if (!response.headers.location || Math.floor((response.statusCode ?? 0) / 100) !== 3) return answerOf(response);
  response.destroy();
  return fetch(address, init);
}

function answerOf(response: IncomingMessage): LeanAnswer {
  const { statusCode: status = 0, statusMessage: statusText = '' } = response;
  response.setTimeout(BODY_SILENCE_MS, () => response.destroy(new Error('it has stopped answering')));
  return {
    ok: status >= 200 && status < 300,
    status,
    statusText,
    headers: { get: (name) => response.headers[name]?.toString() ?? null },
    json: async () => JSON.parse(Buffer.concat(await response.toArray()).toString()),
    get body() {
      return Readable.toWeb(response) as Answer['body'];
    },
  };
}
