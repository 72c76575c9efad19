import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { leanFetch } from '../src/lean-fetch';

const server = createServer(async (request, response) => {
  const { url, method, headers } = request;
  const body = await text(request);
  if (url === '/moved') response.writeHead(308, { location: '/echo' }).end();
  else if (url === '/cut') response.write('{', () => response.destroy());
  else if (url !== '/silent') response.end(JSON.stringify({ method, body, token: headers.authorization }));
});
let root: string;

beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  root = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
});
afterAll(() => void server.close().closeAllConnections());

describe.each([
  ['fetch', fetch],
  ['leanFetch', leanFetch],
])('%s', (_name, send) => {
  it.each(['/echo', '/moved'])('carries text and headers to %s and back', async (path) => {
    const body = 'Zürich 価格'.repeat(20_000);
    const answer = await send(root + path, { method: 'POST', body, headers: { authorization: 'Bearer x' } });
    expect(await answer.json()).toEqual({ method: 'POST', body, token: 'Bearer x' });
  });

  it('rejects when the answer breaks off, and when it is aborted', async () => {
    await expect(send(`${root}/cut`, {}).then((answer) => answer.json())).rejects.not.toBeInstanceOf(SyntaxError);
    await expect(send(`${root}/silent`, { signal: AbortSignal.timeout(20) })).rejects.toThrow(/aborted/);
  });
});
