// Bates's model (1996): Heston's, with Merton's jumps. Its drivers are Heston's two and then the jumps' two.
import { defineModel, modelSchema } from './definition';
import { HESTON_FIELDS, heston } from './heston';
import { withJumps } from './jumps';
import { NORMAL_JUMP_FIELDS, normalJumps } from './merton';

export const bates = defineModel({
  schema: modelSchema('bates', { ...HESTON_FIELDS, ...NORMAL_JUMP_FIELDS }),
  schemes: heston.schemes,
  model: (spec, market) =>
    withJumps(market, normalJumps(spec.lambda, spec.jumpMean, spec.jumpVolatility), (smooth) =>
      heston.model({ ...spec, type: 'heston' }, smooth),
    ),
});
