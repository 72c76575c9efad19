import type { z } from 'zod';
import { mc } from './mc';

// prettier-ignore
export const estimators = [
  mc,
] as const;

export const DEFAULT_ESTIMATOR = 'mc';

type EstimatorSchema = (typeof estimators)[number]['schema'];
export type EstimatorInput = z.input<EstimatorSchema>;
export type EstimatorSpec = z.output<EstimatorSchema>;
