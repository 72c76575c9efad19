// The constant elasticity of variance model (Cox 1975): dS = carry·S dt + σ·S^β dW. With β < 1 the spot can fall to 0.
import { defineModel, math } from 'tailrun';

export default defineModel({
  type: 'cev',
  parameters: {
    sigma: { type: 'number', min: 0, description: "Today's volatility is sigma × spot^(beta − 1)" },
    beta: { type: 'number', min: 0, max: 1 },
  },

  // Milstein's step. Euler's lacks the term in z², and so gets the far tails wrong unless it has many more steps.
  step(state, normals, { dt, carry }, { sigma, beta }) {
    const spot = state[0];
    const z = normals[0];
    const deviation = sigma * math.pow(spot, beta) * Math.sqrt(dt);
    // The cap keeps that term small where one step can reach 0.
    const curvature = (beta / 2) * Math.min(deviation / spot, 1);
    state[0] = spot * (1 + carry * dt) + deviation * (z + curvature * (z * z - 1));
  },
});
