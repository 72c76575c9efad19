import type { z } from 'zod';
import { adaptiveMc } from './adaptive-mc';
import { ams } from './ams/ams';
import { antithetic } from './antithetic';
import { auto } from './auto/auto';
import { controlVariate } from './control-variate/control-variate';
import { crossEntropy } from './cross-entropy';
import { driftIs } from './drift-is';
import { dynamicIs } from './dynamic-is';
import { mc } from './mc';
import { mlmc } from './mlmc';
import { mlmcIs } from './mlmc-is';
import { optimisedIs } from './optimised-is';
import { qmc } from './qmc';
import { smc } from './smc/smc';
import { subset } from './subset';
import { universalIs } from './universal-is';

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
