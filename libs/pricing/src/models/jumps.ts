// A Brownian motion with exponential jumps, and its Esscher transform.
import { simd } from '@tailrun/kernels';
import type { Grid } from '../problem/grid';
import type { Tilting } from '../problem/tilting';

/** One direction of jumps. */
export interface Jumps {
  perYear: number;
  /** Negative for jumps down. */
  meanSize: number;
  driver: number;
}

interface JumpDiffusion {
  drift: number;
  volatility: number;
  jumps: Jumps[];
}

/** Stands in for no bound on the tilt, where no jumps go that way. */
const MAX_TILT = 1e5;
const BISECTIONS = 60;

function sumOver(jumps: Jumps[], term: (direction: Jumps) => number): number {
  return jumps.reduce((sum, direction) => sum + term(direction), 0);
}

/** log E[exp(power × a year's jumps)] */
export function jumpCumulant(jumps: Jumps[], power: number): number {
  return sumOver(jumps, ({ perYear, meanSize }) => perYear * (1 / (1 - power * meanSize) - 1));
}

/** A year's mean jumps under a tilt. */
function meanJumps(jumps: Jumps[], tilt: number): number {
  return sumOver(
    jumps,
    ({ perYear, meanSize }) => (perYear * meanSize) / ((1 - tilt * meanSize) * (1 - tilt * meanSize)),
  );
}

/**
 * Weighs paths by exp(tilt × log return). That drifts the diffusion and makes jumps that way larger and more common,
 * at any step: a drift of the jumps' normals could not bring one large jump at an unknown time.
 * The gain is the log return less its mean, and the exposure is time.
 */
export function esscherTilting({ drift, volatility, jumps }: JumpDiffusion, { dt, maturity }: Grid): Tilting {
  const diffusionVariance = volatility * volatility;
  const untiltedJumps = meanJumps(jumps, 0);
  const variance = diffusionVariance + sumOver(jumps, ({ perYear, meanSize }) => 2 * perYear * meanSize * meanSize);

  function fit([meanGain]: readonly number[]): number[] {
    if (meanGain === 0 || variance === 0) return [0];
    // The mean gain rises with the tilt, and without bound towards 1 ÷ the mean size of the jumps that way.
    const sign = Math.sign(meanGain);
    let [weak, strong] = [
      0,
      Math.min(MAX_TILT, ...jumps.filter(({ meanSize }) => sign * meanSize > 0).map(({ meanSize }) => sign / meanSize)),
    ];
    for (let i = 0; i < BISECTIONS; i++) {
      const middle = (weak + strong) / 2;
      const gain = sign * middle * diffusionVariance + meanJumps(jumps, sign * middle) - untiltedJumps;
      if (sign * gain < sign * meanGain) weak = middle;
      else strong = middle;
    }
    return [sign * weak];
  }

  return {
    dimensions: 1,
    cumulant: ([tilt]) => (tilt * tilt * diffusionVariance) / 2 + jumpCumulant(jumps, tilt) - tilt * untiltedJumps,
    fit,
    towards: ([sign], deviations) => fit([sign * deviations * Math.sqrt(variance / maturity)]),

    step({ count, logReturns, normals, scratch: [move] }, [tilt], [gain], exposure) {
      simd.combine(count, move, normals[0], volatility * Math.sqrt(dt), tilt, diffusionVariance * dt);
      for (const { perYear, meanSize, driver } of jumps)
        simd.addTiltedJumps(count, move, normals[driver], tilt, perYear * dt, meanSize);
      simd.stepLognormal(count, logReturns[0], move, drift * dt, 1);
      simd.stepLognormal(count, gain, move, -untiltedJumps * dt, 1);
      simd.affine(count, exposure, exposure, 1, dt);
    },
  };
}
