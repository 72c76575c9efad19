import type { z } from 'zod';
import { bates } from './bates';
import { blackScholes } from './black-scholes';
import { heston } from './heston';
import { kou } from './kou';
import { localVolatility } from './local-volatility/local-volatility';
import { merton } from './merton';
import { multiBlackScholes } from './multi-black-scholes';
import { roughBergomi } from './rough-bergomi/rough-bergomi';

export const models = [
  blackScholes,
  heston,
  kou,
  merton,
  bates,
  localVolatility,
  roughBergomi,
  multiBlackScholes,
] as const;

type ModelSchema = (typeof models)[number]['schema'];
export type ModelInput = z.input<ModelSchema>;
export type ModelSpec = z.output<ModelSchema>;
