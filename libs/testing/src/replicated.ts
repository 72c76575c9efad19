// A primary and its replica behind one address, as a provider runs them.
import { Redis } from 'ioredis';
import { waitFor } from './poll';
import { querySql, startPostgres, type PostgresOptions, type TestPostgres } from './postgres';
import { startRedis, type TestRedis } from './redis';
import { Relay } from './relay';

export interface Replicated<Server> {
  /** By way of the address. */
  url: string;
  address: Relay;
  readonly primary: Server;
  /** Swaps the roles, and loses no write. The address still leads to the demoted server. */
  failOver(): Promise<void>;
  /** Leads new connections to the primary. */
  moveAddress(): void;
  stop(): Promise<void>;
}

async function behindOneAddress<Server extends TestPostgres | TestRedis>(
  servers: Server[],
  host: string | undefined,
  swapRoles: (primary: Server, replica: Server) => Promise<void>,
): Promise<Replicated<Server>> {
  const address = await Relay.start(servers[0].port, host);
  return {
    url: address.reroute(servers[0].url),
    address,
    get primary() {
      return servers[0];
    },
    async failOver() {
      await swapRoles(servers[0], servers[1]);
      servers.reverse();
    },
    moveAddress: () => void (address.targetPort = servers[0].port),
    async stop() {
      address.stop();
      await Promise.all(servers.map((server) => server.stop()));
    },
  };
}

/** With streaming replication. `folders` are where the two keep their data. */
export async function startReplicatedPostgres({
  host,
  folders = [],
}: { host?: string; folders?: PostgresOptions['parent'][] } = {}): Promise<Replicated<TestPostgres>> {
  const settings = { wal_keep_size: '512MB', wal_retrieve_retry_interval: '200ms' };
  const first = await startPostgres({ settings, parent: folders[0] });
  const second = await startPostgres({ settings, parent: folders[1], standbyOf: first });
  return behindOneAddress([first, second], host, async (primary, standby) => {
    const streams = `SELECT FROM pg_stat_replication WHERE state = 'streaming'`;
    await waitFor('the standby to stream', async () => (await querySql(primary.url, streams)).length);
    // A clean shutdown first sends the standby all of the log.
    await primary.follow(standby);
    await querySql(standby.url, 'SELECT pg_promote()');
  });
}

export async function startReplicatedRedis({ host }: { host?: string } = {}): Promise<Replicated<TestRedis>> {
  const settings = { 'repl-diskless-sync-delay': '0' };
  const servers = await Promise.all([startRedis(settings), startRedis(settings)]);
  await replicate(servers[0], servers[1]);
  return behindOneAddress(servers, host, async (primary, replica) => {
    // Again, since a server that was restarted has forgotten its role.
    await replicate(primary, replica);
    await command(primary, 'FAILOVER');
    await waitForState(primary, /role:slave[^]*no-failover/);
  });
}

async function replicate(primary: TestRedis, replica: TestRedis): Promise<void> {
  await command(replica, 'REPLICAOF', '127.0.0.1', primary.port);
  await waitForState(primary, /state=online/);
}

async function waitForState(server: TestRedis, state: RegExp): Promise<void> {
  await waitFor(`Redis to report ${state}`, async () =>
    state.test(String(await command(server, 'INFO', 'replication'))),
  );
}

function command({ url }: TestRedis, name: string, ...args: (string | number)[]): Promise<unknown> {
  const redis = new Redis(url);
  return redis.call(name, ...args).finally(() => redis.disconnect());
}
