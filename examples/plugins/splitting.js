// Fixed-level splitting (Kahn and Harris 1951). A path that reaches its next level goes on as several copies, which
// share its weight. It needs steps to split at, so set simulation.steps where the contract has only one date.
import { defineEstimator } from 'tailrun';

export default defineEstimator({
  type: 'splitting',
  parameters: {
    samples: { type: 'integer', min: 2, default: 10_000, description: 'The paths that start' },
    levels: { type: 'numbers', description: 'Spots, in the order in which a paying path would reach them' },
    copies: { type: 'integer', min: 2, default: 3, description: 'About 1 ÷ the chance to reach the next level' },
  },

  run({ problem, random }, { samples, levels, copies }) {
    let paths = problem.start(samples);
    const side = Math.sign(levels[0] - paths.spots()[0]);
    let lineages = Array.from({ length: samples }, (_, root) => ({ root, level: 0, weight: 1 }));

    for (let step = 1; step <= problem.steps; step++) {
      paths.advance(random.normals(paths.count * problem.drivers));
      if (step === problem.steps) break;
      const spots = paths.spots();
      const [parents, next] = [[], []];
      for (let path = 0; path < paths.count; path++) {
        const { root, level, weight } = lineages[path];
        const splits = level < levels.length && side * (spots[path] - levels[level]) >= 0;
        const lineage = splits ? { root, level: level + 1, weight: weight / copies } : lineages[path];
        for (let copy = 0; copy < (splits ? copies : 1); copy++) {
          parents.push(path);
          next.push(lineage);
        }
      }
      [paths, lineages] = [paths.copy(parents), next];
    }

    // Copies are alike, but the totals of the first paths' families are independent.
    const { payoffs } = paths.settle();
    const totals = new Float64Array(samples);
    let probability = 0;
    for (const [path, { root, weight }] of lineages.entries()) {
      totals[root] += weight * payoffs[path];
      if (payoffs[path] !== 0) probability += weight / samples;
    }
    const estimate = totals.reduce((sum, total) => sum + total) / samples;
    const squares = totals.reduce((sum, total) => sum + (total - estimate) * (total - estimate), 0);
    const stdError = Math.sqrt(squares / (samples - 1) / samples);
    return { estimate, stdError, probability, diagnostics: { finalPaths: paths.count } };
  },
});
