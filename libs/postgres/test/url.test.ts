import { expect, test } from 'vitest';
import { driverUrl, schemaNamedIn } from '../src/url';

test.each([
  ['postgres://u:p@/db?host=/run/postgresql', 'postgres://u:p@/db?host=/run/postgresql'],
  ['postgres://h/db?sslmode=require&options=-c a=b', 'postgres://h/db?options=-c a=b&sslmode=verify-full'],
  ['postgres://h/db?sslmode=require&uselibpqcompat=true', 'postgres://h/db?sslmode=require&uselibpqcompat=true'],
  ['postgres://h/db?sslmode=require&sslmode=disable', 'postgres://h/db?sslmode=require&sslmode=disable'],
  ['postgres://h/db?sslrootcert=system', 'postgres://h/db?sslmode=verify-full'],
  ['postgres://h/db?sslrootcert=system&sslmode=disable', 'postgres://h/db?sslmode=disable'],
])('the driver gets %s as %s', (url, expected) => {
  expect(driverUrl(url).connectionString).toBe(expected);
});

test.each([
  ['', undefined],
  ['?options=-c%20statement_timeout%3D5s', undefined],
  ['?options=-c search_path=Risk,public', 'risk'],
  ['?options=-csearch_path%3D%22Risk%22+-c+jit=off', 'Risk'],
  ['?options=--search-path=a --search_path=b', 'b'],
])('the query %j names the schema %s', (query, schema) => {
  expect(schemaNamedIn(`postgres://h/db${query}`)).toBe(schema);
});
