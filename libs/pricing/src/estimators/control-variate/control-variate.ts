// Control variates (Glasserman 2004, section 4.1; Kemna and Vorst 1990 for the geometric mean): subtract from each
// payoff what its controls' departures from their known means predict of it.
import { column, columns, simd } from '@tailrun/kernels';
import { z } from 'zod';
import { underlyings, type Underlying } from '../../capabilities/underlyings';
import * as field from '../../fields';
import { BLOCK_SIZE } from '../../problem/block';
import { growth } from '../../problem/market';
import type { Problem } from '../../problem/problem';
import { Moments } from '../../sampling/moments';
import { independentNormals, type NoiseSource } from '../../sampling/noise';
import { Sampler } from '../../sampling/sampler';
import { Tally } from '../../sampling/tally';
import type { Vector } from '../../vectors';
import type { Warning } from '../../warning';
import { defineEstimator } from '../definition';
import { fitCoefficients } from './regression';
import { Shadow, type Control } from './shadow';

const PILOT = { share: 0.05, least: 1000, most: 50_000 };
/** Each coefficient adds about 1/pilot to the variance, and the fit takes time as the square of their number. */
const MAX_CONTROLS = 64;
/** If the variance rests on fewer paths than this, it is too uncertain for the interval to hold. */
const FEW = 5;

const heavyResiduals: Warning = {
  code: 'heavy-weights',
  message: "The payoff departs from its controls on only a few paths, so a run's interval is too narrow.",
};

export const controlVariate = defineEstimator({
  schema: z.strictObject({ type: z.literal('control-variate'), samples: field.samples(100_000) }),
  roughCost: ({ samples }, problem) => (samples + pilotSize(samples)) * (problem.steps + 4),

  run(problem, { samples }, random) {
    const sampler = new Sampler({ fine: problem }, random);
    const { fine: block } = sampler;
    const normals = independentNormals(random);
    const shadows = (problem.find(underlyings) ?? defaultUnderlyings(problem)).map(
      (underlying) => new Shadow(problem, underlying),
    );
    const offered = [...shadows.flatMap((shadow) => shadow.controls()), ...spotControls(problem)];
    const controls = offered.slice(0, MAX_CONTROLS);
    const noise: NoiseSource = {
      ...normals,
      fill(block, step) {
        normals.fill(block, step);
        for (const shadow of shadows) shadow.advance(block, step);
      },
    };

    const coefficients = fitOnPilot(pilotSize(samples), sampler, noise, controls);
    const used = coefficients.filter((coefficient) => coefficient !== 0).length;
    const plain = new Tally();
    const controlled = new Moments();
    const squares = new Moments();
    const values = column(BLOCK_SIZE);
    sampler.draw(samples, noise, [], (count) => {
      plain.add(block);
      for (const [i, { mean, write }] of controls.entries()) {
        if (coefficients[i] === 0) continue;
        write(block, values);
        simd.affine(count, values, values, 1, -mean);
        simd.addScaled(count, block.payoff, values, -coefficients[i]);
      }
      controlled.addColumn(count, block.payoff);
      simd.affine(count, values, block.payoff, 1, -controlled.mean);
      simd.multiply(count, values, values, values);
      squares.addColumn(count, values);
    });

    const outcome = plain.outcome({ controls: used });
    if (used === 0) return outcome;
    return {
      ...outcome,
      estimate: controlled.mean,
      stdError: controlled.stdError,
      // Satterthwaite's, since what the controls leave often has heavy tails.
      degreesOfFreedom: Math.min(2 * squares.effectiveCount, samples - 1),
      diagnostics: { ...outcome.diagnostics, varianceRatio: controlled.variance / (plain.payoffs.variance || 1) },
      warnings: outcome.warnings.length === 0 && squares.effectiveCount < FEW ? [heavyResiduals] : outcome.warnings,
    };
  },
});

function pilotSize(samples: number): number {
  return Math.min(Math.max(Math.round(PILOT.share * samples), PILOT.least), PILOT.most, samples);
}

/** The pilot's paths are then discarded: coefficients fitted on the paths that they correct would bias the mean. */
function fitOnPilot(paths: number, sampler: Sampler, noise: NoiseSource, controls: Control[]): Vector {
  const payoffs = column(paths);
  const values = columns(controls.length, paths);
  sampler.draw(paths, noise, [], (count, first) => {
    simd.copy(count, payoffs.subarray(first), sampler.fine.payoff);
    for (const [i, control] of controls.entries()) control.write(sampler.fine, values[i].subarray(first));
  });
  return fitCoefficients(paths, payoffs, values);
}

/** For a contract that names none: each asset's final spot and its mean, bent at today's level. */
function defaultUnderlyings({ model, grid }: Problem): Underlying[] {
  return (grid.dates > 1 ? [false, true] : [false]).flatMap((averaged) =>
    model.assets.map((_, asset) => ({ weights: model.assets.map((_, i) => +(i === asset)), averaged, levels: [0] })),
  );
}

/** The real final spots carry the jumps that no shadow has. Their means need an exact scheme and no dividends. */
function spotControls({ model, contract, discretisation }: Problem): Control[] {
  if (discretisation.scheme !== 'exact' || !model.hasMoment(2)) return [];
  if (model.assets.some(({ cashDividends }) => cashDividends.length > 0)) return [];
  return model.assets.map(({ carry }, asset) => ({
    mean: growth(carry, 0, contract.maturity),
    write: ({ count, logReturns }, out) => simd.exponentials(count, out, logReturns[asset]),
  }));
}
