import { summarisePoint } from '@tailrun/experiment';
import { BASE, read } from './files';

export const planned = read(BASE).points[0];

export function run(estimate, extra = {}) {
  return {
    estimate,
    stdError: null,
    interval: null,
    discretisationBias: 0,
    probability: 0.5,
    pathSteps: 1000,
    cpuSeconds: 0.1,
    warnings: [],
    error: null,
    ...extra,
  };
}

export function summarise(runs, options) {
  return summarisePoint(
    planned,
    runs.map((each) => (typeof each === 'number' ? run(each) : each)),
    options,
  );
}

export function times(count, make) {
  return Array.from({ length: count }, (_, index) => make(index));
}

/** Seeded standard normals, apart from the product's own generator. */
export function normals(seed) {
  let state = seed;
  const uniform = () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return (((mixed ^ (mixed >>> 15)) >>> 0) + 0.5) / 2 ** 32;
  };
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}
