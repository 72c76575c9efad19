import { expect, test } from 'vitest';
import { Secrets } from '../src/secrets';

test('the token and the passwords are blanked, encoded or not, and ordinary words are left', () => {
  const secrets = new Secrets({
    databaseUrl: 'postgres://postgres:postgres@db/tailrun',
    redisUrl: 'redis://:p%40ss%22word+1@redis',
    token: 'the-bearer-token',
  });
  expect(secrets.blank('postgres at postgres://postgres:postgres@db')).toBe('postgres at postgres://postgres:***@db');
  expect(secrets.blank('p%40ss%22word+1 p@ss"word+1 p@ss\\"word+1 the-bearer-token')).toBe('*** *** *** ***');
});
