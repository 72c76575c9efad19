import { parseQuery, parseSort } from '@tailrun/experiment';
import { expect, test } from 'vitest';
import { errorsOf } from './files';

// What queries match is tested on Postgres, with the coordinator.

test('not binds before and, and that before or', () => {
  const runs = (value) => ({ kind: 'in', path: ['runs'], values: [value] });
  expect(parseQuery('runs = 1 or not runs = 2 and runs = 3')).toEqual({
    kind: 'or',
    terms: [runs(1), { kind: 'and', terms: [{ kind: 'not', term: runs(2) }, runs(3)] }],
  });
});

test.each([
  ['CV<10% AND Estimator.Type IN[MC,Subset]', 'cv < 0.1 and estimator.type in (mc, subset)'],
  ['estimator == "mc" && !(tag <> “a b”)', "estimator.type = mc and not experiment.tags != 'a b'"],
  ['contract.lower[0] >= 1_000', 'contract.lower.0 >= 1e3'],
  ['contract.maturity in (6m, 2027/1/4)', 'contract.maturity in (6M, 2027-01-04)'],
  ['model.rate > 5% or model.rate.zeroRates.0 > 5%', 'model.rate > 0.05 or model.rate.zeroRates[0] > 0.05'],
  ['contract.monitoring < 2027/3/1', 'contract.monitoring < 2027-03-01'],
  ['cv is null', 'cv = null'],
  [`name ~ 'it''s'`, `name contains "it's"`],
  ['date <= 2026-02-28', 'date < 2026-03-01T01:00+01:00'],
])('%s is %s', (written, plain) => expect(parseQuery(written)).toEqual(parseQuery(plain)));

test.each([
  ['cv < 1 and model.volatilty > 0.2', 12, 'Did you mean model.volatility?'],
  ['volatility > 0.2', 1, 'Did you mean model.volatility?'],
  ['contract.spot > 1', 1, 'Did you mean model.spot?'],
  ['stderr > 1', 1, 'Did you mean stdError?'],
  ['model.zzzzzz > 1', 1, 'model.spot'],
  ['estimator.type = subst', 18, 'Did you mean subset?'],
  ['contract.right = up', 18, 'call or put'],
  ['cv < small', 6, 'takes a number'],
  ['cv < 0,1', 7, 'decimal point'],
  ['name < b', 8, 'Only numbers and dates'],
  ['contract.maturity < 6M', 21, 'Only numbers and dates'],
  ['cv contains 1', 13, 'not text'],
  ['date > 2026-02-30', 8, 'Expected a date'],
  ['cv < null', 6, 'null can only'],
  ['(cv < 1', 8, '")"'],
  ['cv < 1 and', 11, 'Expected a field'],
  ['cv 1', 4, 'Expected =,'],
  ['name = two words', 12, 'in quotes'],
  ['name = "open', 8, 'never closed'],
  ['runs in ()', 10, 'Expected a value'],
  ['name = "\0"', 9, 'character'],
  [`${'('.repeat(40)}cv < 1`, 34, 'more than 32 deep'],
  [`name = ${'a'.repeat(4000)}`, 4001, '4,000 characters'],
])('%j is refused at column %i', (query, column, cause) => {
  expect(errorsOf(() => parseQuery(query))).toEqual([
    { field: 'query', column, message: expect.stringContaining(cause) },
  ]);
});

test.each(['lookbackdigital', 'barriers', 'lookback-digital'])(
  '%s is not taken for a contract of a like name',
  (type) => {
    const storedTypes = ['lookbackdigital', 'barriers'].map((name) => ({ section: 'contract', name }));
    expect(parseQuery(`contract = ${type}`, { storedTypes })).toMatchObject({ values: [type] });
  },
);

test('a sort takes one value of a point', () => {
  expect(parseSort('cpuSeconds')).toEqual(['cpuSeconds', 'mean']);
  expect(parseSort('parameters.model.spot')).toEqual(['parameters', 'model.spot']);
  expect(errorsOf(() => parseSort('tags'))[0].message).toContain('is a list');
  expect(errorsOf(() => parseSort('workVarience'))[0].message).toContain('Did you mean workVariance?');
});
