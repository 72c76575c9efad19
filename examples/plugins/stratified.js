// Stratifies where the first driver's Brownian motion ends (Glasserman 2004, section 4.3.2).
import { defineEstimator, math } from 'tailrun';

export default defineEstimator({
  type: 'stratified',
  parameters: {
    strata: { type: 'integer', min: 1, default: 500, description: 'Equally likely ones' },
    perStratum: { type: 'integer', min: 2, default: 40, description: 'Paths' },
  },

  run({ problem, random }, { strata, perStratum }) {
    const { steps, drivers, dimension } = problem;
    let [estimate, variance] = [0, 0];
    for (let stratum = 0; stratum < strata; stratum++) {
      const normals = random.normals(perStratum * dimension);
      for (const [path, uniform] of random.uniforms(perStratum).entries()) {
        // Shifting a path's normals alike sets their sum, and leaves the bridge to it as it was drawn.
        const [first, end] = [path * dimension, (path + 1) * dimension];
        let excess = -Math.sqrt(steps) * math.quantile((stratum + uniform) / strata);
        for (let i = first; i < end; i += drivers) excess += normals[i];
        for (let i = first; i < end; i += drivers) normals[i] -= excess / steps;
      }
      const { payoffs } = problem.evaluate(normals);
      const mean = payoffs.reduce((sum, payoff) => sum + payoff) / perStratum;
      const squares = payoffs.reduce((sum, payoff) => sum + (payoff - mean) * (payoff - mean), 0);
      estimate += mean / strata;
      variance += squares / (perStratum - 1) / perStratum;
    }
    return { estimate, stdError: Math.sqrt(variance) / strata };
  },
});
