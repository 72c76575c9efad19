import { querySql } from '@tailrun/testing';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { CALL, MODEL, startApi, TINY } from './api';

const ODD_NAME = `=1+1 "<img>"; DROP TABLE runs; --é`;
const BARRIER = { ...CALL, type: 'barrier', knock: 'out', lower: [80, 85], monitoring: 2 };

let api, strikes, all;

beforeAll(async () => {
  api = await startApi();
  strikes = await api.complete({
    ...TINY,
    name: 'strikes',
    tags: ['desk', 'Vanilla'],
    runs: 400,
    sweep: { 'contract.strike': [90, 110, 1000] },
  });
  await api.complete({ ...TINY, name: ODD_NAME, contract: BARRIER, sweep: { 'model.volatility': [0.1, 0.2, 0.3] } });
  await api.complete({
    ...TINY,
    name: 'baskets',
    tags: ['desk'],
    model: { type: 'multi-black-scholes', spots: [100, 50], rate: 0, volatilities: [0.2, 0.4], correlation: 0.5 },
    contract: { type: 'spread', strike: 50, maturity: 1 },
    sweep: { 'model.spots.0': [100, 110] },
  });
  await querySql(
    api.postgres.url,
    "UPDATE experiments SET created_at = '2026-03-01T23:59:59.999Z' WHERE name = 'strikes'",
  );
  all = await search({});
});
afterAll(() => api.stop());

async function search(parameters) {
  const points = [];
  for (let cursor; cursor !== null;) {
    const page = await api.json(`/points?${new URLSearchParams({ ...parameters, ...(cursor && { cursor }) })}`);
    points.push(...page.items);
    cursor = page.next;
  }
  return points;
}

const label = ({ experiment, index }) => `${experiment.name} ${index}`;

function leavesOf(value, path = []) {
  if (typeof value !== 'object' || value === null) return [[path.join('.'), value]];
  return Object.entries(value).flatMap(([key, child]) => leavesOf(child, [...path, key]));
}

describe('search', () => {
  test('gives every point as its result has it, the newest experiment first', () => {
    expect(all.map(label)).toEqual([
      'baskets 0',
      'baskets 1',
      ...[ODD_NAME, 'strikes'].flatMap((name) => [0, 1, 2].map((i) => `${name} ${i}`)),
    ]);
    expect(all.slice(5).map(({ experiment, ...point }) => point)).toEqual(strikes.points);
  });

  test.each([
    [
      'contract.type = barrier and (model.volatility < 20% or estimator.type in (ams, smc))',
      (p) => p.model.volatility === 0.1,
    ],
    ['contract.strike in (90, 110)', (p) => [90, 110].includes(p.contract.strike)],
    ['contract.strike not in (90, 110)', (p) => ![90, 110].includes(p.contract.strike)],
    ['cv < 100', (p) => p.cv !== null],
    ['not cv < 100', (p) => p.cv === null],
    ['cv is null', (p) => p.cv === null],
    ['interval = null', (p) => p.cv === null],
    ['model.volatility != 0.2', (p) => [0.1, 0.3].includes(p.model.volatility)],
    ['not model.volatility = 0.2', (p) => p.model.volatility !== 0.2],
    ['model.spots > 105', (p) => p.model.spots?.[0] === 110],
    ['contract.lower = 85 and contract.lower.0 = 80', (p) => p.contract.type === 'barrier'],
    ['contract.knock contains OU', (p) => p.contract.type === 'barrier'],
    ['parameters.model.volatility >= 0.2', (p) => p.parameters['model.volatility'] >= 0.2],
    ['tag = desk and tag != Vanilla', (p) => p.experiment.name === 'baskets'],
    ['tag is null', (p) => p.experiment.name === ODD_NAME],
    ['tag contains vani', (p) => p.experiment.name === 'strikes'],
    [`name = '${ODD_NAME}'`, (p) => p.experiment.name === ODD_NAME],
    ['name contains "É" or name contains "%"', (p) => p.experiment.name === ODD_NAME],
    ['warning = no-hits and warnings.message contains "no path"', (p) => p.mean === 0],
    ['warning is not null', (p) => p.warnings.length > 0],
    ['date = 2026-03-01', (p) => p.experiment.name === 'strikes'],
    ['date != 2026-03-01 or date > 2026-03-01T23:59Z', (p) => p.experiment.name !== 'strikes'],
  ])('%s', async (query, holds) => {
    const expected = all.filter(holds).map(label);
    expect(expected.length).toBeGreaterThan(0);
    expect(expected.length).toBeLessThan(all.length);
    expect((await search({ query })).map(label)).toEqual(expected);
  });

  test('finds a point by the exact value of each of its fields, and by a prefix of its id', async () => {
    const point = all.find((candidate) => label(candidate) === 'strikes 1');
    const fields = leavesOf({ ...point, experiment: { ...point.experiment, tags: 'desk' } });
    const query = fields.map(([path, value]) => `${path} = ${JSON.stringify(value)}`).join(' and ');
    expect(await search({ query: `${query} and id = ${strikes.id.slice(0, 8)}` })).toEqual([point]);
  });

  test.each([
    ['cv', (p) => p.cv],
    ['runs', (p) => p.runs],
    ['model.volatility', (p) => p.model.volatility],
    ['interval.1', (p) => p.interval?.[1]],
    ['contract.type', (p) => p.contract.type],
    ['date', (p) => p.experiment.createdAt],
  ])('pages through a sort by %s, either way, with what lacks it last', async (sort, keyOf) => {
    const lacks = (point) => (keyOf(point) ?? null) === null;
    for (const sign of [1, -1]) {
      const sorted = all
        .filter((p) => !lacks(p))
        .sort((a, b) => sign * (Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b))));
      const found = await search({ sort, desc: sign < 0, limit: 1 });
      expect(found.map(label)).toEqual([...sorted, ...all.filter(lacks)].map(label));
    }
  });

  test('a mistake is a 400 with its column, and so is the cursor of another sort', async () => {
    const mistake = await api.request(`/points?query=${encodeURIComponent('cv < 1 and meen > 0')}`);
    expect(await mistake.json()).toMatchObject({
      status: 400,
      errors: [{ column: 12, message: expect.stringContaining('mean') }],
    });
    const { next } = await api.json('/points?sort=name&limit=1');
    expect((await api.request(`/points?sort=cv&cursor=${next}`)).status).toBe(400);
  });

  test('keeps the fields of a plug-in that is no longer loaded, and forgets a deleted experiment', async () => {
    const { id } = await api.complete({ ...TINY, name: 'own contract' });
    await querySql(
      api.postgres.url,
      `UPDATE experiments SET plugins = '[{"type":"cliquet","hash":"h"}]' WHERE id = $1`,
      [id],
    );
    const contract = `'{"contract":{"type":"cliquet","localCap":0.08}}'`;
    await querySql(api.postgres.url, `UPDATE summaries SET summary = summary || ${contract} WHERE experiment_id = $1`, [
      id,
    ]);
    expect((await search({ query: 'contract = cliquet and contract.localCap > 5%' })).map(label)).toEqual([
      'own contract 0',
    ]);
    await api.request(`/experiments/${id}`, { method: 'DELETE' });
    expect(await search({ limit: 3 })).toEqual(all);
  });
});

describe('export', () => {
  test('JSON is the result and the runs, across pages', async () => {
    expect(await api.json('/experiments/strikes/export/points?format=json')).toEqual(strikes.points);
    const runs = await api.json('/experiments/strikes/export/runs?format=json');
    expect(runs).toHaveLength(1200);
    expect(runs).toEqual((await api.json('/experiments/strikes/runs?limit=2000')).items);
  });

  test('CSV has every bit of every run', async () => {
    const { items } = await api.json('/experiments/strikes/runs?limit=2000');
    const [header, ...lines] = (await (await api.request('/experiments/strikes/export/runs')).text())
      .trimEnd()
      .split('\n');
    expect(header).toMatch(/^point,run,seed,estimate,/);
    expect(lines.map((line) => line.split(',', 4).map(Number))).toEqual(
      items.map(({ point, run, seed, estimate }) => [point, run, seed, estimate]),
    );
  });

  test('a name stays out of the headers', async () => {
    const response = await api.request(`/experiments/${encodeURIComponent(ODD_NAME)}/export/points?format=csv`);
    expect(response.headers.get('content-disposition')).toMatch(/^attachment; filename="[\w.-]+-points\.csv"$/);
    expect(await response.text()).toMatch(/^index,model.volatility,.*\n0,0.1,.*\n1,0.2,.*\n2,0.3,.*\n$/);
  });
});

describe('comparison', () => {
  test('four times the samples give a quarter of the variance, and the same price', async () => {
    await api.complete({
      ...TINY,
      name: 'samples',
      model: { ...MODEL, spot: 101 },
      runs: 400,
      sweep: { 'estimator.samples': [200, 800] },
    });
    const { groups } = await api.json('/comparison?id=samples&id=samples');
    expect(groups.map(({ entries }) => entries.length)).toEqual([2]);
    const { varianceRatio, difference } = groups[0].entries[1];
    const [low, high] = varianceRatio.interval;
    // Twice the 95% interval is four standard errors.
    expect(Math.abs(Math.log(varianceRatio.value / 4))).toBeLessThan(Math.log(high / low));
    expect(high / low).toBeLessThan(1.6);
    expect(difference.paired).toBe(false);
    expect(Math.abs(difference.value)).toBeLessThan(4 * difference.stdError);
  });

  test('an experiment that reused the runs of another does not confirm it', async () => {
    await api.complete({ ...strikes.spec, name: 'again' });
    const { groups } = await api.json('/comparison?id=strikes&id=again');
    expect(groups.map(({ entries }) => entries.map(({ point }) => label(point)))).toEqual(
      [0, 1, 2].map((i) => [`strikes ${i}`, `again ${i}`]),
    );
    expect(groups[0].entries[1].difference).toEqual({
      value: 0,
      stdError: 0,
      pValue: 1,
      paired: true,
      significant: false,
    });
  });
});
