// SABR (Hagan, Kumar, Lesniewski and Woodward 2002): dS = carry·S dt + α·S^β dW and dα = ν·α dZ, with dW dZ = ρ dt.
// Where the dividend equals the rate, the spot is SABR's forward.
import { defineModel, math } from 'tailrun';

export default defineModel({
  type: 'sabr',
  parameters: {
    alpha: { type: 'number', min: 0, percent: true },
    beta: { type: 'number', min: 0, max: 1 },
    nu: { type: 'number', min: 0, percent: true },
    rho: { type: 'number', min: -1, max: 1, percent: true },
  },
  drivers: 2,
  start: ({ spot, alpha }) => [spot, alpha],

  // Euler's step for the spot, and the exact one for α.
  step(state, normals, { dt, carry }, { beta, nu, rho }) {
    const dZ = Math.sqrt(dt) * normals[1];
    const dW = Math.sqrt((1 - rho * rho) * dt) * normals[0] + rho * dZ;
    state[0] += carry * state[0] * dt + state[1] * math.pow(state[0], beta) * dW;
    state[1] *= math.exp(nu * dZ - (nu * nu * dt) / 2);
  },
});
