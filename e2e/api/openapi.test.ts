import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LIMITS } from '@tailrun/experiment';
import { querySql, waitFor } from '@tailrun/testing';
import { Ajv2020 } from 'ajv/dist/2020';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startApi, TINY } from './api';

const TOKEN = 'a-token-for-the-test';

let api, document, operations;
const ajv = new Ajv2020({ strict: false, validateFormats: false });
/** Each as "METHOD path status". */
const seen = new Set();

beforeAll(async () => {
  api = await startApi({ token: TOKEN });
  document = await (
    await fetch(`${api.url}/api/openapi.json`, { headers: { authorization: `Bearer ${TOKEN}` } })
  ).json();
  operations = new Map(
    Object.entries(document.paths).flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, operation]) => [`${method.toUpperCase()} ${path}`, operation]),
    ),
  );
  await api.complete({
    ...TINY,
    name: 'done',
    sweep: { 'estimator.samples': [200, 400], 'contract.strike': [100, 1000] },
  });
});
afterAll(() => api.stop());

/** Calls a route, and holds the answer against what the document says of that route and status. */
async function call(route, status, { id = 'done', index = '0', query = '', body, token = TOKEN, announcedBytes } = {}) {
  const [method, template] = route.replace(' ~', ' /api/v1').split(' ');
  const path = template.replace('{id}', id).replace('{index}', index);
  const response = await fetch(`${api.url}${path}?${query}`, {
    method,
    headers: { authorization: `Bearer ${token}`, ...(announcedBytes && { 'content-length': announcedBytes }) },
    // The server hangs up on a body that is too large, and a client that is still writing it may miss the answer.
    body: announcedBytes
      ? new ReadableStream({ start: (stream) => stream.enqueue(Buffer.from('#')) })
      : JSON.stringify(body),
    duplex: 'half',
  });
  const text = await response.text();
  const context = `${method} ${path}?${query} gave ${response.status} ${text.slice(0, 300)}`;
  expect([status].flat(), context).toContain(response.status);

  const operation = operations.get(`${method} ${template}`);
  const documented = operation?.responses[response.status];
  expect(documented, context).toBeDefined();
  const parameters = (operation.parameters ?? []).map(({ name }) => name);
  expect(parameters, context).toEqual(expect.arrayContaining([...new Set(new URLSearchParams(query).keys())]));
  seen.add(`${method} ${template} ${response.status}`);
  if (!documented.content) return expect(text, context).toBe('');

  const mediaType = response.headers.get('content-type').split(';')[0];
  expect(Object.keys(documented.content), context).toContain(mediaType);
  const validate = ajv.compile({ ...documented.content[mediaType].schema, components: document.components });
  expect(
    validate(mediaType.endsWith('json') ? JSON.parse(text) : text),
    `${context}\n${ajv.errorsText(validate.errors)}`,
  ).toBe(true);
}

const routesWhere = (holds) =>
  [...operations].filter(([route, operation]) => holds(route, operation)).map(([route]) => route);
const BODIES = { '/extend': { runs: 6 }, '/replay': { point: 0, run: 0 }, PATCH: { name: 'edited' } };
const bodyFor = (route) => Object.entries(BODIES).find(([part]) => route.includes(part))?.[1];
const requestFor = (route) => ({ body: bodyFor(route), query: route.endsWith('/comparison') ? 'id=done' : '' });

test('every handler of every controller is in the document', () => {
  const folder = 'apps/coordinator/src';
  const handlers = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts'))
    .flatMap((file) => readFileSync(join(folder, file), 'utf8').match(/@(Get|Post|Put|Patch|Delete|Sse|All)\(/g) ?? []);
  expect(operations.size).toBe(handlers.length);
  expect(routesWhere((_, { summary, responses }) => !summary || !responses[401])).toEqual([]);
  expect(routesWhere((_, { security }) => security?.length === 0)).toEqual(['GET /healthz', 'GET /readyz']);
});

test('every route answers as documented', async () => {
  for (const route of routesWhere((route) => route.startsWith('GET'))) await call(route, 200, requestFor(route));
  for (const table of ['points', 'runs'])
    await call(`GET ~/experiments/{id}/export/${table}`, 200, { query: 'format=json' });
  await call('GET ~/points', 200, { query: 'query=cv<1&sort=cv&desc=true&limit=1' });
  await call('POST ~/experiments/check', 200, { body: TINY });
  await call('POST ~/experiments/{id}/replay', 200, { body: { point: 0, run: 0 } });

  // Its runs time out, and it is too long to end before it is paused and cancelled.
  const slow = { ...TINY, name: 'slow', estimator: { type: 'mc', samples: 1e11 }, runs: 1000, timeoutSeconds: 0.05 };
  await call('POST ~/experiments', 201, { body: slow, query: 'fresh=true' });
  await waitFor('a run to fail', async () => (await api.json('/experiments/slow')).progress.failed > 0);
  for (const command of ['retry', 'pause', 'resume'])
    await call(`POST ~/experiments/{id}/${command}`, 200, { id: 'slow' });
  await call('POST ~/experiments/{id}/extend', 200, { id: 'slow', body: { runs: 1001 } });
  await waitFor('a run to fail', async () => (await api.json('/experiments/slow')).progress.failed > 0);
  await call('POST ~/experiments/{id}/cancel', 200, { id: 'slow' });
  for (const part of ['', '/result', '/runs']) await call(`GET ~/experiments/{id}${part}`, 200, { id: 'slow' });
  await call('PATCH ~/experiments/{id}', 200, { id: 'slow', body: { tag: ['slow'] } });
  await call('POST ~/experiments/prune', 200, { body: { tag: 'slow' } });
  await call('DELETE ~/experiments/{id}', 204, { id: 'slow' });
  await call('POST ~/experiments', 201, { body: { ...TINY, name: 'done' } });
  await call('POST ~/experiments/delete', 200, { body: { ids: ['done'] } });

  expect(routesWhere((route) => ![200, 201, 204].some((status) => seen.has(`${route} ${status}`)))).toEqual([]);
});

test('every error is answered as documented', async () => {
  for (const route of routesWhere((_, { security }) => security?.length !== 0))
    await call(route, 401, { token: 'wrong' });
  for (const route of routesWhere((route) => route.includes('{id}'))) {
    await call(route, 404, { ...requestFor(route), id: 'nothing' });
    await call(route, 400, { ...requestFor(route), id: '%00' });
  }
  for (const route of routesWhere((_, { parameters = [] }) => parameters.some(({ name }) => name === 'cursor'))) {
    await call(route, 400, { query: 'cursor=x&limit=0' });
  }
  await call('GET ~/experiments/{id}/points/{index}', 404, { index: '99' });
  await call('GET ~/comparison', 404, { query: 'id=done&id=nothing' });
  await call('GET ~/comparison', 400);
  await call('GET ~/points', 400, { query: 'query=cv<' });
  for (const route of ['POST ~/experiments', 'POST ~/experiments/check']) {
    await call(route, 400, { body: { model: 1 } });
    await call(route, 413, { announcedBytes: LIMITS.fileBytes + 1 });
  }

  await call('POST ~/experiments/{id}/pause', 409);
  await querySql(api.postgres.url, "UPDATE experiments SET engine = '999'; UPDATE runs SET engine = '999'");
  for (const command of ['retry', 'extend', 'replay']) {
    await call(`POST ~/experiments/{id}/${command}`, 409, requestFor(`/${command}`));
  }

  await api.postgres.kill();
  for (const route of routesWhere(
    (route) => route.includes('{id}') || /(readyz|points|workers|comparison)$/.test(route),
  )) {
    await call(route, 503, requestFor(route));
  }
  await api.postgres.restart();
});
