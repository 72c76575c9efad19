import type { z } from 'zod';
import { asian, asianDigital } from './asian';
import { barrier } from './barrier';
import { digital, european } from './european';
import { lookback, lookbackDigital } from './lookback';
import { basket, madonna, multistrike, outperformanceDigital, pyramid, spread } from './rainbow';
import { touch } from './touch';

export const contracts = [
  european,
  digital,
  asian,
  asianDigital,
  lookback,
  lookbackDigital,
  barrier,
  touch,
  spread,
  outperformanceDigital,
  multistrike,
  basket,
  pyramid,
  madonna,
] as const;

type ContractSchema = (typeof contracts)[number]['schema'];
export type ContractInput = z.input<ContractSchema>;
export type ContractSpec = z.output<ContractSchema>;
