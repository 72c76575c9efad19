import { request } from 'node:http';
import { problemSchema } from '@tailrun/documents';
import {
  freePort,
  runTailrun,
  startPostgres,
  TestCluster,
  tinySweep,
  waitForEnd,
  type TestCoordinator,
  type TestPostgres,
} from '@tailrun/testing';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

const TOKEN = 'a-token-for-this-test';

let postgres: TestPostgres;
let clusters: TestCluster[];
let open: TestCoordinator;
let guarded: TestCoordinator;

beforeAll(async () => {
  postgres = await startPostgres();
  clusters = [{}, { TAILRUN_TOKEN: TOKEN, TAILRUN_LOG_LEVEL: 'debug' }].map(
    (env) => new TestCluster({ databaseUrl: postgres.url, env }),
  );
  // Side by side on an empty database, so both try to migrate it.
  [open, guarded] = await Promise.all([clusters[0].startCoordinator({ cores: 1 }), clusters[1].startCoordinator()]);
  await waitForEnd(open.client, (await open.client.submit(tinySweep({ name: 'known' }))).id);
});
afterAll(async () => {
  await Promise.all(clusters.map((cluster) => cluster.stop()));
  await postgres.stop();
});

/** Unlike fetch, this sends any path and Host as they are. */
function call({ port }: TestCoordinator, line: string, headers = {}, body?: string | Buffer) {
  const [method, path] = line.split(' ');
  return new Promise<{ status: number; type?: string; text: string }>((resolve, reject) => {
    const sent = request({ host: '127.0.0.1', port, method, path, headers, agent: false }, async (response) => {
      const text = Buffer.concat(await response.toArray()).toString();
      resolve({ status: response.statusCode!, type: response.headers['content-type'], text });
    });
    sent.on('error', reject).end(body);
  });
}

const statusOf = async (...args: Parameters<typeof call>) => (await call(...args)).status;

describe('without a token', () => {
  test('it binds to loopback only', async () => {
    const { code, stderr } = await runTailrun(['serve', '--host', '0.0.0.0'], { env: clusters[0].env });
    expect(code).toBe(2);
    expect(stderr).toContain('TAILRUN_TOKEN');
  });

  test.each([
    [{ host: 'localhost:7600' }, 200],
    [{ host: '[::1]:7600', origin: 'http://[::1]:7600' }, 200],
    [{ host: 'example.test' }, 403],
    [{ host: '127.0.0.1.example.test' }, 403],
    [{ origin: 'http://example.test' }, 403],
    [{ origin: 'http://127.0.0.1:1' }, 403],
    [{ origin: 'null' }, 403],
  ])('the headers %j get %i', async (headers, status) => {
    expect(await statusOf(open, 'GET /api/v1/experiments', headers)).toBe(status);
  });
});

describe('with a token', () => {
  test.each([
    'GET /api/v1/experiments',
    'GET /%61pi/v1/experiments',
    'GET /api/v1/experiments/known/events',
    'POST /api/v1/experiments/known/replay',
    'GET /api/openapi.json',
    'GET /metrics',
    'GET /queues',
    'GET /queues/api/queues',
  ])('%s needs it', async (line) => {
    expect(await statusOf(guarded, line)).toBe(401);
    expect(await statusOf(guarded, line, { authorization: `Bearer ${TOKEN}x` })).toBe(401);
    const expected = line.startsWith('POST') ? 400 : 200;
    expect(await statusOf(guarded, line, { authorization: `Bearer ${TOKEN}`, host: 'any.test' })).toBe(expected);
  });

  test('the health checks do not', async () => {
    expect([await statusOf(guarded, 'GET /healthz'), await statusOf(guarded, 'GET /readyz')]).toEqual([200, 200]);
  });

  test('Bull Board alone takes it as a password, and is read-only', async () => {
    const headers = { authorization: `Basic ${btoa(`anyone:${TOKEN}`)}` };
    const { queues } = JSON.parse((await call(guarded, 'GET /queues/api/queues', headers)).text);
    expect(queues).toMatchObject([{ name: expect.stringMatching(/^runs-/), readOnlyMode: true }]);
    expect(await statusOf(guarded, 'GET /api/v1/experiments', headers)).toBe(401);
  });

  test('the log is JSON, and holds no secret', () => {
    const { stderr } = guarded.process;
    const lines = stderr.trim().split('\n');
    expect(lines.map((line) => JSON.parse(line).msg)).toContain('Coordinator ready');
    expect(stderr).not.toContain(TOKEN);
    expect(stderr).not.toContain(new URL(postgres.url).password);
  });
});

test.each(['TAILRUN_DATABASE_URL', 'TAILRUN_REDIS_URL'])(
  'an unreachable %s is named without its password',
  async (name) => {
    const address = `127.0.0.1:${await freePort()}`;
    const url = `${name.includes('REDIS') ? 'redis' : 'postgres'}://user:sesame@${address}`;
    const { code, stderr } = await runTailrun(['worker'], { env: { ...clusters[0].env, [name]: url } });
    expect(code).toBe(1);
    expect(stderr).toContain(address);
    expect(stderr).not.toContain('sesame');
  },
);

test('the metrics count the cluster', async () => {
  const pages = await Promise.all(
    [open, guarded].map((it) => call(it, 'GET /metrics', { authorization: `Bearer ${TOKEN}` })),
  );
  const values = (name: string) => pages.map(({ text }) => Number(text.split(`\n${name} `)[1]?.split('\n')[0] ?? 0));
  expect(values('tailrun_cores')).toEqual([1, 1]);
  expect(values('tailrun_runs_total{outcome="done"}').reduce((sum, count) => sum + count)).toBe(60);
});

describe('bad input', () => {
  const cursorOf = (position: unknown) => Buffer.from(JSON.stringify(position)).toString('base64url');

  test.each([
    ['GET /experiments/a%00b', undefined, 400],
    ['GET /experiments/%E0%A4%A', undefined, 400],
    ['GET /experiments/nobody', undefined, 404],
    [`GET /experiments/${'a'.repeat(5000)}`, undefined, 404],
    ['GET /experiments?name=%00', undefined, 400],
    ['GET /experiments?status=asleep', undefined, 400],
    ['GET /experiments?since=yesterday', undefined, 400],
    ['GET /experiments?limit=0', undefined, 400],
    ['GET /experiments?cursor=nonsense', undefined, 400],
    [`GET /experiments/known/runs?cursor=${cursorOf({ point: 1e15, run: 0 })}`, undefined, 400],
    [`GET /workers?cursor=${cursorOf('\0')}`, undefined, 400],
    ['GET /experiments/known/points/3', undefined, 404],
    ['GET /experiments/known/points/1e99', undefined, 400],
    ['GET /nothing', undefined, 404],
    ['POST /experiments', undefined, 400],
    ['POST /experiments', '{"model": ', 400],
    ['POST /experiments', JSON.stringify(tinySweep({ name: 'a\0b' })), 400],
    ['POST /experiments', '['.repeat(200_000) + ']'.repeat(200_000), 400],
    ['POST /experiments/known/extend', '{"runs": 1e9}', 400],
    ['POST /experiments/known/extend', 'runs', 400],
    ['POST /experiments/known/replay', '{"point": 0, "run": -1}', 400],
    ['POST /experiments/known/retry', undefined, 409],
  ])('case %# is refused with a problem document', async (line, body, status) => {
    const answer = await call(open, line.replace(' ', ' /api/v1'), { 'content-type': 'application/json' }, body);
    expect(answer.type).toContain('application/problem+json');
    expect([answer.status, problemSchema.parse(JSON.parse(answer.text)).status]).toEqual([status, status]);
  });

  test('a body past the limit is refused before it is read', async () => {
    const headers = { 'content-type': 'application/yaml', 'content-length': 5 * 2 ** 20 };
    const { status, text } = await call(open, 'POST /api/v1/experiments', headers, 'name: large');
    expect([status, JSON.parse(text).detail]).toEqual([413, expect.stringContaining('4 MiB')]);
  });

  test('no id, parameter or cursor gives a server error', async () => {
    const text = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.jsonValue().map(cursorOf),
      fc.double().map(String),
      fc.date({ noInvalidDate: true }).map((date) => date.toISOString()),
      fc.uuid().chain((id) => fc.nat(36).map((length) => id.slice(0, length))),
    );
    const path = fc.constantFrom(
      'experiments',
      'workers',
      'experiments/*',
      'experiments/known/runs',
      'experiments/known/points',
      'experiments/known/points/*',
    );
    const key = fc.constantFrom('cursor', 'limit', 'point', 'name', 'tag', 'status', 'since', 'until');
    const property = fc.asyncProperty(path, key, text, async (path, key, text) => {
      const encoded = encodeURIComponent(text);
      expect(await statusOf(open, `GET /api/v1/${path.replace('*', encoded)}?${key}=${encoded}`)).toBeLessThan(500);
    });
    await fc.assert(property, { seed: 6, numRuns: 300 });
  });

  test('nothing of all that was stored', async () => {
    expect((await open.client.experiments()).items.map(({ name }) => name)).toEqual(['known']);
  });
});
