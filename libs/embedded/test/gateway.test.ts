import { once } from 'node:events';
import { connect } from 'node:net';
import { querySql, startPostgres, type TestPostgres } from '@tailrun/testing';
import pg from 'pg';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { openGateway, type Gateway } from '../src/gateway';

let postgres: TestPostgres;
let gateway: Gateway;

beforeAll(async () => {
  postgres = await startPostgres();
  await querySql(postgres.url, "CREATE ROLE guest LOGIN PASSWORD 'secret'");
  gateway = await openGateway({ url: postgres.url, role: 'guest', host: '127.0.0.1', port: 0 });
});
afterAll(() => postgres.stop());

const through = (parts: object = { username: 'guest', password: 'secret' }) =>
  Object.assign(new URL(postgres.url), { port: gateway.port }, parts).href;

function message(version: number, ...words: string[]) {
  const bytes = Buffer.from(`12345678${words.map((word) => `${word}\0`).join('')}`);
  bytes.writeUInt32BE(bytes.length);
  bytes.writeUInt32BE(version, 4);
  return bytes;
}

/** The first answer to each message, which is sent a byte at a time. Empty where the gateway hangs up. */
async function answersTo(...messages: Buffer[]) {
  const socket = connect({ host: '127.0.0.1', port: gateway.port, noDelay: true }).on('error', () => {});
  const answers: string[] = [];
  for (const bytes of messages) {
    const answer = new Promise((resolve) => socket.once('data', resolve).once('close', () => resolve('')));
    for (const byte of bytes) await new Promise((resolve) => socket.write(Buffer.of(byte), resolve));
    answers.push(String(await answer));
  }
  socket.destroy();
  return answers;
}

it('carries its role to Postgres, which checks the password', async () => {
  const text = 'x'.repeat(3e6);
  const rows = await querySql(through(), 'SELECT current_user AS name, $1::text AS text', [text]);
  expect(rows).toEqual([{ name: 'guest', text }]);
  await expect(querySql(through({ username: 'guest', password: 'wrong' }), '')).rejects.toThrow(
    /authentication failed/,
  );
});

it('refuses the superuser with the right password, and any other database', async () => {
  await expect(querySql(through({}), '')).rejects.toThrow(/Only the role guest/);
  const elsewhere = through({ username: 'guest', password: 'secret', pathname: 'template1' });
  await expect(querySql(elsewhere, '')).rejects.toThrow(/to the database postgres/);
});

it('declines encryption, takes the last of two names as Postgres does, and hangs up on anything else', async () => {
  const startup = (...users: string[]) =>
    message(3 << 16, ...users.flatMap((user) => ['user', user]), 'database', 'postgres', '');
  const asksForPassword = expect.stringContaining('SCRAM-SHA-256');
  expect(await answersTo(message(80877103), startup('guest'))).toEqual(['N', asksForPassword]);
  expect(await answersTo(startup('guest', 'tailrun'))).toEqual([expect.stringContaining('Only the role')]);
  for (const bytes of [Buffer.from('GET / HTTP/1.1\r\n\r\n'), message(3 << 16), message(2 << 16, 'guest')]) {
    expect(await answersTo(bytes)).toEqual(['']);
  }
});

it('outlasts a restart of Postgres, and cuts its connections when it closes', async () => {
  await postgres.whileStopped(() => expect(querySql(through(), '')).rejects.toThrow(/terminated|ECONNRESET/));
  const client = new pg.Client(through());
  await client.connect();
  const cut = once(client, 'error');
  gateway.close();
  await cut;
  await expect(querySql(through(), '')).rejects.toThrow(/ECONNREFUSED/);
});
