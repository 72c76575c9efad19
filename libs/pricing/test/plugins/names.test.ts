// A plug-in keeps its name when a later release builds in a contract of that type.
import { checkPoint, defineContract, defineModel, estimate, referencePrice, sectionSchemas } from '@tailrun/pricing';
import { expect, it, vi } from 'vitest';
import { blackScholes } from '../support/catalogue';

// The later release: it has a `later-note`, which is a European option.
vi.mock('../../src/contracts/registry', async (original) => {
  const { z } = await import('zod');
  const { contracts } = await original();
  const [european] = contracts;
  return {
    contracts: [...contracts, { ...european, schema: european.schema.extend({ type: z.literal('later-note') }) }],
  };
});

const market = { model: { ...blackScholes, rate: 0 }, estimator: { type: 'mc', samples: 1000 } };
const builtIn = { type: 'later-note', right: 'put', strike: 1, maturity: 1 };

it.each(['later-note', 'laternote'])('lets a plug-in be called %s, and prices the plug-in', (type) => {
  const plugins = [defineContract({ type, payoff: () => 7 })];
  expect(estimate({ ...market, contract: { type, monitoring: 1, maturity: 1 } }, { plugins }).estimate).toBe(7);
  expect(Object.keys(sectionSchemas({ plugins }).contract).filter((name) => name.startsWith('later'))).toEqual([type]);
  expect(checkPoint({ ...market, contract: builtIn }, { plugins }).issues).not.toHaveLength(0);
});

it('prices the built-in contract where no plug-in has its name', () => {
  const plugins = [defineContract({ type: 'other', payoff: () => 7 })];
  expect(estimate({ ...market, contract: builtIn }, { plugins }).estimate).toBe(0);
});

it("gives a plug-in no built-in contract's reference price", () => {
  const contract = { type: 'european', right: 'call', strike: 100, maturity: 1 };
  const namesake = { ...defineContract({ type: 'other', payoff: () => 7 }), type: contract.type };
  expect(referencePrice(blackScholes, contract).price).toBeGreaterThan(0);
  expect(referencePrice(blackScholes, contract, { plugins: [namesake] })).toBeNull();
});

it('lets a model take the name of a later one, and gives it no reference price', () => {
  const still = defineModel({ type: 'other', step() {} });
  const contract = { type: 'european', right: 'call', strike: 90, maturity: 1 };
  const plugins = [{ ...still, type: blackScholes.type }];
  const model = { type: blackScholes.type, spot: 100, rate: 0 };
  const point = { ...market, model, contract, simulation: { steps: 1 } };
  expect(estimate(point, { plugins }).estimate).toBe(10);
  expect(referencePrice(blackScholes, contract, { plugins })).toBeNull();
});
