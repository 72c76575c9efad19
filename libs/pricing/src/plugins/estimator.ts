// Turns a plug-in estimator into a definition like those of the built-in ones.
import { ArenaFullError } from '@tailrun/kernels';
import { PluginFailure } from '../errors';
import type { EstimatorDefinition } from '../estimators/definition';
import { messageOf, ownCheck } from './failure';
import { Lists } from './lists';
import type { EstimatorPlugin } from './own-estimator';
import { ownOutcome } from './own-outcome';
import { estimatorPluginSchema } from './parameters';
import { pricingProblemOf } from './pricing-problem';
import { randomStreamOf } from './random-stream';

/** A guess at its paths, unless it has a parameter `samples`. The first runs' own times soon take its place. */
const ROUGH_PATHS = 100_000;

export function estimatorDefinition(plugin: EstimatorPlugin): EstimatorDefinition {
  return {
    schema: estimatorPluginSchema(plugin),
    // Its outputs may have any meaning, so no sign could be applied to them afterwards.
    takesShort: true,
    check: ({ type, ...values }) => ownCheck(plugin, () => plugin.check?.(values)),
    roughCost: ({ samples }, { steps }) => (typeof samples === 'number' && samples > 0 ? samples : ROUGH_PATHS) * steps,

    run(weighted, { type, ...values }, stream) {
      const lists = new Lists();
      // So that a path either pays or does not, as splitting and a shortfall of 0 take for granted.
      const problem = pricingProblemOf(weighted.with({ crossings: 'sampled' }), lists);
      const random = randomStreamOf(stream, lists);
      let result: unknown;
      try {
        result = plugin.run({ problem, random }, values);
      } catch (cause) {
        if (cause instanceof PluginFailure || cause instanceof ArenaFullError) throw cause;
        throw new PluginFailure(`the estimator ${plugin.type} threw: ${messageOf(cause)}`, { cause });
      } finally {
        lists.close();
      }
      // It is refused below, and must not end the process when it rejects.
      if (result instanceof Promise) result.catch(() => {});
      return ownOutcome(`the estimator ${plugin.type} returned`, result);
    },
  };
}
