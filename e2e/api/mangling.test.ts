import { mangledExperiments, mangledQueries, runTailrun } from '@tailrun/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startApi, TINY } from './api';

// No worker: a mangled experiment that is accepted may ask for any amount of work.
let api;
beforeAll(async () => {
  api = await startApi({ cores: 0 });
  await api.json('/experiments', { method: 'POST', body: JSON.stringify(TINY) });
});
afterAll(() => api.stop());

async function expectResultsAndRefusals(inputs, success, send) {
  const statuses = new Set();
  for (const input of inputs) {
    const response = await send(input);
    const body = await response.json();
    statuses.add(response.status);
    expect([success, 400], `${JSON.stringify(input)}: ${body.detail}`).toContain(response.status);
    if (response.status === 400) expect(body.detail.length).toBeGreaterThan(20);
  }
  expect(statuses).toEqual(new Set([success, 400]));
}

test('the API stores a mangled experiment or refuses it, and stores nothing that it refused', async () => {
  let accepted = 1;
  await expectResultsAndRefusals(mangledExperiments(250, 3), 201, async (body) => {
    const response = await api.request('/experiments', { method: 'POST', body });
    if (response.ok) accepted++;
    return response;
  });
  expect((await api.json('/experiments?limit=1000')).items).toHaveLength(accepted);
});

test('the API answers a mangled query or refuses it', async () => {
  await expectResultsAndRefusals(mangledQueries(400, 4), 200, (query) =>
    api.request(`/points?${new URLSearchParams({ query, limit: '2' })}`),
  );
});

test('the API takes or refuses any word as a sort, with any cursor', async () => {
  const keys = [null, 1, 'text', '\0', '\ud800', { '\0': [] }, undefined];
  const cursors = keys.map((key) => Buffer.from(JSON.stringify({ key, serial: 2, point: 0 })).toString('base64url'));
  const sorts = [
    '',
    'cv',
    'name',
    'date',
    'tags',
    'model.spots.0',
    'interval',
    'warnings.0.code',
    '__proto__',
    'model.',
    '$1',
  ];
  const searches = sorts.flatMap((sort) => cursors.map((cursor) => ({ sort, cursor })));
  await expectResultsAndRefusals(searches, 200, (search) => api.request(`/points?${new URLSearchParams(search)}`));
});

async function expectCleanExits(commands) {
  for (const { args, input } of commands) {
    const { code, stderr } = await runTailrun(args, { input, env: { TAILRUN_URL: api.url } });
    const context = `${JSON.stringify(input ?? args)}: ${stderr}`;
    expect([0, 2], context).toContain(code);
    expect(stderr, context).not.toMatch(/^\s+at .*:\d+/m);
    if (code === 2) expect(stderr.length, context).toBeGreaterThan(20);
  }
}

test('the command plans a mangled experiment or exits with 2', async () => {
  await expectCleanExits(mangledExperiments(8, 5).map((input) => ({ args: ['run', '-', '--dry-run'], input })));
});

test('the command answers a mangled query or exits with 2', async () => {
  // No argument of a process can hold a NUL.
  await expectCleanExits(mangledQueries(8, 6).map((query) => ({ args: ['query', '--', query.replaceAll('\0', '')] })));
});
