// No container engine is needed: the commands, variables and probes of the deployment files run as plain processes.
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { Child, findRedisServer, freePort, querySql, spawnTailrun, startPostgres, waitFor } from '@tailrun/testing';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { parse, parseAllDocuments } from 'yaml';
import { newUser } from './fixtures';

const SECRETS = { POSTGRES_PASSWORD: 'postgres-secret', REDIS_PASSWORD: 'redis-secret', TAILRUN_TOKEN: 'token-secret' };
const postgres = await startPostgres();
const [redisPort, port] = [await freePort(), await freePort()];
const url = `http://127.0.0.1:${port}`;
const user = newUser({ TAILRUN_URL: url, TAILRUN_TOKEN: SECRETS.TAILRUN_TOKEN });

/** A deployment file with its variables filled in, and its hosts and ports replaced by those of this test. */
function localised(file: string) {
  return readFileSync(file, 'utf8')
    .replace(/\$\{(\w+):([?-])([^}]*)\}/g, (_, name, kind, fallback) => (kind === '?' ? SECRETS[name] : fallback))
    .replace('@postgres:5432', `@127.0.0.1:${postgres.port}`)
    .replace(/@redis:|coordinator\.tailrun\.svc:/g, (host) => host.replace(/[a-z.]+/, '127.0.0.1'))
    .replaceAll('0.0.0.0', '127.0.0.1')
    .replaceAll('6379', String(redisPort))
    .replaceAll('7600', String(port));
}

const { services } = parse(localised('docker-compose.yml'), { merge: true });
const manifests = (name: string) => parseAllDocuments(localised(`infra/kubernetes/${name}.yaml`)).map((d) => d.toJS());

async function isHealthy({ healthcheck, environment }) {
  const [kind, ...words] = healthcheck.test;
  const [program, ...args] = kind === 'CMD-SHELL' ? ['sh', '-c', ...words] : words;
  const env = { ...environment, PATH: `${dirname(findRedisServer())}:${process.env.PATH}` };
  return (await new Child(program, args, { env }).exited).code === 0;
}

let redis: Child;
let nodes: Child[] = [];

function startNode(args: string[], env: Record<string, string>) {
  nodes.push(spawnTailrun(args, { env }));
}

beforeAll(async () => {
  // What the Postgres image does with its variables.
  const { POSTGRES_USER, POSTGRES_PASSWORD, POSTGRES_DB } = services.postgres.environment;
  await querySql(postgres.url, `CREATE DATABASE ${POSTGRES_DB} OWNER ${POSTGRES_USER}`);
  await querySql(postgres.url, `ALTER ROLE ${POSTGRES_USER} PASSWORD '${POSTGRES_PASSWORD}'`);

  expect(await isHealthy(services.redis)).toBe(false);
  const here = ['--bind', '127.0.0.1', '--port', String(redisPort), '--dir', user.cwd];
  redis = new Child(findRedisServer(), [...services.redis.command.slice(1), ...here]);
  await waitFor('Redis to be healthy', () => isHealthy(services.redis));
});

afterEach(async () => {
  const outcomes = await Promise.all(nodes.map((node) => node.stop()));
  nodes = [];
  for (const { code, stderr } of outcomes) {
    expect(code, stderr).toBe(0);
    expect(stderr).not.toContain('-secret');
  }
});

afterAll(() => Promise.all([redis.stop(), postgres.stop()]));

it('gives no secret a default', () => {
  const uses = readFileSync('docker-compose.yml', 'utf8').match(/\$\{\w*(PASSWORD|TOKEN)[^}]*\}/g);
  expect(new Set(uses?.map((use) => use.split('?')[0]))).toEqual(new Set(Object.keys(SECRETS).map((s) => `\${${s}:`)));
});

it('runs an experiment on the services of docker-compose.yml', async () => {
  expect(await isHealthy(services.coordinator)).toBe(false);
  startNode(services.coordinator.command, services.coordinator.environment);
  await waitFor('the coordinator to be healthy', () => isHealthy(services.coordinator), { intervalMs: 500 });
  startNode(services.worker.command, services.worker.environment);
  expect((await user.json('run sweep.yaml')).status).toBe('completed');
});

it('runs one on the Kubernetes pods, with a backlog that calls for a worker and then lets it go', async () => {
  const secrets = { 'tailrun-services': services.worker.environment, 'tailrun-token': SECRETS };
  const startPod = (name: string) => {
    const [container] = manifests(name)[0].spec.template.spec.containers;
    const fromSecrets = container.envFrom.flatMap(({ secretRef }) => Object.entries(secrets[secretRef.name]));
    const plain = (container.env ?? []).map(({ name, value }) => [name, value]);
    startNode(container.args, Object.fromEntries([...fromSecrets, ...plain]));
    return container;
  };
  const [scaler, authentication] = manifests('autoscaler');
  const [{ name, key }] = authentication.spec.secretTargetRef;
  const backlog = () =>
    Promise.all(
      scaler.spec.triggers.map(async ({ metadata }) => {
        const metrics = await fetch(metadata.url, { headers: { authorization: `Bearer ${secrets[name][key]}` } });
        return Number(new RegExp(`^${metadata.valueLocation} (.+)$`, 'm').exec(await metrics.text())?.[1]);
      }),
    );

  const { startupProbe, livenessProbe, readinessProbe } = startPod('coordinator');
  for (const { httpGet } of [startupProbe, livenessProbe, readinessProbe]) {
    await waitFor(httpGet.path, async () => (await fetch(url + httpGet.path)).ok);
  }
  const { id } = await user.json('run sweep.yaml --fresh --detach');
  const [seconds, runs] = await backlog();
  expect(seconds).toBeGreaterThan(0);
  expect(runs).toBe(40);

  startPod('worker');
  expect((await user.json(`wait ${id}`)).status).toBe('completed');
  expect(await backlog()).toEqual([0, 0]);

  await redis.stop();
  await waitFor('/readyz to fail', async () => (await fetch(`${url}/readyz`)).status === 503);
  expect((await fetch(url + readinessProbe.httpGet.path)).status).toBe(200);
  expect(await backlog()).toEqual([0, 0]);
});
