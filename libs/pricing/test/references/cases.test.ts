import { referenceCases } from '@tailrun/testing';
import { expect, test } from 'vitest';
import { expectClose, reference } from './support';

const contractsWithReference = {
  'black-scholes': ['european', 'digital', 'barrier', 'lookback', 'lookback-digital'],
  heston: ['european', 'digital'],
  kou: ['european', 'digital'],
  'multi-black-scholes': ['spread'],
};

function mustHaveReference({ model, contract }) {
  if (contract.type === 'multistrike')
    return model.correlation.every((row, i) => row.every((c, j) => i === j || c === 0));
  return contractsWithReference[model.type].includes(contract.type);
}

test.each(referenceCases.filter(mustHaveReference))('$id matches its true price', ({ model, contract, price }) => {
  expectClose(reference(model, contract)?.price, price, 1e-6);
});

test('the other cases have no reference, rather than a wrong one', () => {
  const others = referenceCases.filter((candidate) => !mustHaveReference(candidate));
  expect(others).toHaveLength(32);
  expect(others.filter(({ model, contract }) => reference(model, contract)).map(({ id }) => id)).toEqual([]);
});
