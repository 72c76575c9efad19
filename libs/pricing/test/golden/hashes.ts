// Hashes of the bits of seeded runs. They must be the same on every machine and Node version.
import { hash } from 'node:crypto';
import { checkPoint, ENGINE_VERSION, estimate } from '@tailrun/pricing';
import { SCHEMES } from '../../src/problem/model';
import { estimatorTypes, problems, smallRun } from '../support/catalogue';
import { plugins, rareProblems, specialPoints } from './rare';

const SIZE = { samples: 1001, relativeTolerance: 0.2, steps: 8 };
/** Each estimator runs on these under every model that it accepts. */
const CONTRACTS = ['digital', 'discrete asian', 'discrete knock-out', 'continuous knock-in', 'multistrike'];

/** Every model, scheme and contract under `mc`, every estimator on some of them and on rare events, and the special points. */
function namedPoints() {
  const { estimator, simulation } = smallRun('mc', SIZE);
  const bySchemes = problems.flatMap(({ name, model, contract }) =>
    SCHEMES.map((scheme) => [
      `${name}, ${scheme}`,
      { model, contract, estimator, simulation: { ...simulation, scheme } },
    ]),
  );
  const chosen = [...problems.filter(({ contractName }) => CONTRACTS.includes(contractName)), ...rareProblems];
  const byEstimators = estimatorTypes.flatMap((type) =>
    chosen.map(({ name, model, contract }) => [`${type} on ${name}`, { model, contract, ...smallRun(type, SIZE) }]),
  );
  const withRisk = ['auto', 'mc', 'ams', 'subset'].map((type) => {
    const { model, contract } = problems.find(({ contractName }) => contractName === 'discrete asian');
    return [`${type} with risk`, { model, contract, ...smallRun(type, SIZE), risk: { level: 0.99, drift: 0.07 } }];
  });
  return [...bySchemes, ...byEstimators, ...withRisk, ...Object.entries(specialPoints)];
}

/** The seed comes from the name, so that no point's hash depends on which others there are. */
function hashOf(name, point) {
  const seed = parseInt(hash('sha256', name).slice(0, 8), 16);
  const { diagnostics, warnings, ...figures } = estimate(point, { seed, plugins });
  // JSON writes each double with the digits that tell it from every other.
  return hash('sha256', JSON.stringify(Object.entries(figures).sort(([a], [b]) => (a < b ? -1 : 1)))).slice(0, 16);
}

/** One hash for each named point that can be priced. */
export function goldenHashes() {
  const hashes = namedPoints().flatMap(([name, input]) => {
    const { point } = checkPoint(input, { plugins });
    return point ? [[name, hashOf(name, point)]] : [];
  });
  return { engine: ENGINE_VERSION, hashes: Object.fromEntries(hashes) };
}
