import { InvalidInput, planExperiment } from '@tailrun/experiment';
import { mangledExperiments } from '@tailrun/testing';
import { expect, test } from 'vitest';
import { read } from './files';

function attempt(text, ...overrides) {
  try {
    return read(text, ...overrides);
  } catch (error) {
    if (error instanceof InvalidInput) return error;
    throw new Error(`Crashed on ${JSON.stringify([text, ...overrides])}`, { cause: error });
  }
}

function checkOutcomes(inputs) {
  let accepted = 0;
  for (const input of inputs) {
    const outcome = attempt(...input);
    if (outcome instanceof InvalidInput) {
      expect(outcome.errors.length, input.join()).toBeGreaterThan(0);
      for (const { file, line, message } of outcome.errors) {
        expect(message, input.join()).not.toMatch(/undefined|\[object|\p{Cc}/u);
        if (file === 'study.yaml' && !input[0].includes('\0')) expect(line, input.join()).toBeGreaterThan(0);
      }
    } else {
      accepted++;
      expect(planExperiment(JSON.parse(JSON.stringify(outcome.spec))), input.join()).toEqual(outcome);
    }
  }
  // Both ends must be met often, or the mangling proves nothing.
  expect(accepted).toBeGreaterThan(0.05 * inputs.length);
  expect(accepted).toBeLessThan(0.95 * inputs.length);
}

test('a mangled file gives a plan whose spec plans the same, or errors with lines', () => {
  checkOutcomes(mangledExperiments(1500, 1).map((text) => [text]));
});

test('so does any value set at any path', () => {
  const paths = `model model.spots.1 model.rate.x contract.lower contract.lower.5 estimator estimator.samples simulation
    sweep sweep.model.rate sweep.model.volatility.count sweep.contract runs runs.max tags.0 name __proto__.x`.split(
    /\s+/,
  );
  const values = ['null', '2', '0.1', 'mc', '[0.1, 0.2]', '[]', '{}', '[[1], null]', '{ type: kou }', '*a', '"', '0,1'];
  const files = mangledExperiments(60, 2).filter((text) => !(attempt(text) instanceof InvalidInput));
  const overrides = paths.flatMap((path) => values.map((value) => `${path}=${value}`));
  checkOutcomes(files.slice(0, 3).flatMap((text) => overrides.map((override) => [text, override])));
});
