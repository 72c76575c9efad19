import { Complex } from './complex';
import type { Transform } from './fourier';
import type { Model } from './specs';

/** The transform of Kou's (2002) jump diffusion, with its jumps compensated. */
export function kouTransform(model: Model<'kou'>, maturity: number): Transform {
  const { rate, dividend, volatility, lambda, pUp, etaUp, etaDown } = model;
  // A side that never jumps has no pole, and so limits no moment.
  const jumps = [
    { intensity: lambda * pUp, pole: etaUp },
    { intensity: lambda * (1 - pUp), pole: -etaDown },
  ].filter(({ intensity }) => intensity > 0);

  function cumulant(z: Complex): Complex {
    // Each part is a multiple of z(z − 1) once it is compensated.
    let perConvexity = new Complex((volatility * volatility) / 2);
    for (const { intensity, pole } of jumps) {
      perConvexity = perConvexity.plus(new Complex(intensity / (pole - 1)).over(z.scaled(-1, pole)));
    }
    return z
      .times(
        z
          .scaled(1, -1)
          .times(perConvexity)
          .scaled(1, rate - dividend),
      )
      .scaled(maturity);
  }

  return {
    logGrowth: (rate - dividend) * maturity,
    cumulant,
    hasMoment: (power) => jumps.every(({ pole }) => power / pole < 1),
  };
}
