import type { z } from 'zod';
import { ams } from './ams/ams';
import { antithetic } from './antithetic';
import { auto } from './auto/auto';
import { controlVariate } from './control-variate/control-variate';
import { crossEntropy } from './cross-entropy/cross-entropy';
import { mc } from './mc';
import { qmc } from './qmc';
import { smc } from './smc/smc';
import { subset } from './subset/subset';
import { driftIs } from './steered/drift-is';
import { dynamicIs } from './steered/dynamic-is';
import { universalIs } from './steered/universal-is';
import { adaptiveMc } from './multilevel/adaptive-mc';
import { mlmc } from './multilevel/mlmc';
import { mlmcIs } from './tuned/mlmc-is';
import { optimisedIs } from './tuned/optimised-is';

// prettier-ignore
export const estimators = [
  auto,
  mc,
  antithetic,
  controlVariate,
  qmc,
  ams,
  subset,
  crossEntropy,
  smc,
  driftIs,
  dynamicIs,
  universalIs,
  adaptiveMc,
  mlmc,
  optimisedIs,
  mlmcIs,
] as const;

export const DEFAULT_ESTIMATOR = 'auto';

type EstimatorSchema = (typeof estimators)[number]['schema'];
export type EstimatorInput = z.input<EstimatorSchema>;
export type EstimatorSpec = z.output<EstimatorSchema>;
