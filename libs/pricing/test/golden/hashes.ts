// Hashes of the bits of seeded runs. They must be the same on every machine and Node version.
import { createHash } from 'node:crypto';
import { checkPoint, estimate } from '@tailrun/pricing';
import { SCHEMES } from '../../src/problem/market';
import { estimatorTypes, models, problems, smallRun } from '../support/catalogue';
import { plugins, rareProblems, specialPoints } from './rare';

const SIZE = { samples: 1001, relativeTolerance: 0.2, steps: 8 };
/** Each estimator runs on these under every model that it accepts. */
const CONTRACTS = ['digital', 'discrete asian', 'discrete knock-out', 'continuous knock-in', 'multistrike'];

function hashOf(inputs) {
  const hash = createHash('sha256');
  const points = inputs.flatMap((input) => checkPoint(input, { plugins }).point ?? []);
  for (const [seed, point] of points.entries()) {
    const { diagnostics, warnings, ...figures } = estimate(point, { seed, plugins });
    // JSON writes each double with the digits that tell it from every other.
    hash.update(JSON.stringify(Object.entries(figures).sort(([a], [b]) => (a < b ? -1 : 1))));
  }
  return points.length > 0 ? hash.digest('hex').slice(0, 16) : undefined;
}

/** By name: one for each model and scheme, over every contract, two for each estimator, and one for each special point. */
export function goldenHashes() {
  const hashes = {};
  for (const model of models) {
    const contracts = problems.filter((problem) => problem.model === model).map(({ contract }) => contract);
    for (const scheme of SCHEMES) {
      const { estimator, simulation } = smallRun('mc', SIZE);
      const hash = hashOf(
        contracts.map((contract) => ({ model, contract, estimator, simulation: { ...simulation, scheme } })),
      );
      if (hash) hashes[`model ${model.type}, ${scheme}`] = hash;
    }
  }
  const chosen = problems.filter(({ contractName }) => CONTRACTS.includes(contractName));
  for (const type of estimatorTypes) {
    const priced = ({ model, contract }) => ({ model, contract, ...smallRun(type, SIZE) });
    hashes[`estimator ${type}`] = hashOf(chosen.map(priced));
    hashes[`estimator ${type}, rare events`] = hashOf(rareProblems.map(priced));
  }
  for (const [name, point] of Object.entries(specialPoints)) hashes[name] = hashOf([point]);
  return hashes;
}
