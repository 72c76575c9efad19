import { simd } from '@tailrun/kernels';
import { additiveNoise, chanceBeyond, gaussianStep } from '../capabilities/conditioning';
import { relativeVolatility } from '../capabilities/tilting';
import * as field from '../fields';
import { setStepVariance, type Block } from '../problem/block';
import { checkVolatilityCurve, knotsOf, volatilityCurve, type Curve } from '../problem/curves';
import { linearStep } from '../problem/fused-step';
import type { Grid, Step } from '../problem/grid';
import type { Asset, Dynamics, Scheme } from '../problem/model';
import { DIFFUSION, defineModel, modelSchema } from './definition';

/** Steps for each unit of σ²T. Euler's scheme skews the tails, so it needs far more. */
const STEPS_PER_VARIANCE = { euler: 12_800, milstein: 3_200 };

export const blackScholes = defineModel({
  schema: modelSchema('black-scholes', { volatility: field.volatilityCurve }),
  schemes: ['exact', 'euler', 'milstein'],

  check: ({ volatility }) => checkVolatilityCurve(['volatility'], volatility),

  model(spec, { rate, quotes: [quote], horizon }) {
    const volatilityOver = volatilityCurve(spec.volatility);
    const volatility = volatilityOver(0, horizon);
    const asset = { ...quote, knots: [...quote.knots, ...knotsOf(spec.volatility)], volatility, loadings: [1] };
    const variance = Math.max(volatility * volatility * horizon, 0.04);
    return {
      ...DIFFUSION,
      rate,
      assets: [asset],
      brownian: true,
      accurateSteps: (scheme) =>
        scheme === 'euler' || scheme === 'milstein' ? STEPS_PER_VARIANCE[scheme] * variance : 1,
      dynamics(grid, scheme) {
        const dynamics =
          scheme === 'exact'
            ? exactDynamics(asset, volatilityOver, grid)
            : taylorDynamics(asset, volatilityOver, grid, scheme);
        if (typeof spec.volatility === 'number' || volatility === 0) return dynamics;
        // A tilt then drifts a path most where the variance is.
        const byTerm = relativeVolatility.offer(({ count }, { start, end, dt }, out) =>
          simd.fill(count, out, (volatilityOver(start, end) / volatility) * Math.sqrt(dt)),
        );
        return { ...dynamics, offers: [...dynamics.offers, byTerm] };
      },
    };
  },
});

function exactDynamics({ carry }: Asset, volatility: Curve, grid: Grid): Dynamics {
  const incrementAt = grid.tabulate(({ start, end, dt }) => {
    const shock = volatility(start, end) * Math.sqrt(dt);
    return { drift: carry(start, end) * dt - (shock * shock) / 2, shock };
  });

  /** `share` weighs the normal: 1, or 0 to stop at the mean. Returns the step's standard deviation. */
  function move(block: Block, step: Step, share: number): number {
    const { drift, shock } = incrementAt(step);
    simd.stepLognormal(block.count, block.logReturns[0], block.normals[0], drift, share * shock);
    setStepVariance(block, shock * shock);
    return shock;
  }

  return {
    drivers: 1,
    initialState: [],
    step: (block, step) => move(block, step, 1),
    offers: [
      linearStep.offer(incrementAt),
      additiveNoise.offer(true),
      gaussianStep.offer((block, step, deviation) => simd.fill(block.count, deviation, move(block, step, 0))),
    ],
  };
}

/** Euler's and Milstein's schemes, on the spot itself: on its logarithm both would be exact. */
function taylorDynamics({ carry }: Asset, volatility: Curve, grid: Grid, scheme: Scheme): Dynamics {
  const polynomialAt = grid.tabulate(({ start, end, dt }) => {
    const shock = volatility(start, end) * Math.sqrt(dt);
    const curvature = scheme === 'milstein' ? (shock * shock) / 2 : 0;
    return { growth: 1 + carry(start, end) * dt - curvature, shock, curvature };
  });
  return {
    drivers: 1,
    initialState: [],
    step(block, step) {
      const { growth, shock, curvature } = polynomialAt(step);
      simd.stepPolynomial(block.count, block.logReturns[0], block.normals[0], growth, shock, curvature);
      setStepVariance(block, shock * shock);
    },
    offers: [
      chanceBeyond.offer(({ count, logReturns, normals }, step, out, { level, side }, unknown) => {
        const { growth, shock, curvature } = polynomialAt(step);
        simd.polynomialChance(count, out, logReturns[0], normals[0], unknown, growth, shock, curvature, level, side);
      }),
    ],
  };
}
