// Subset simulation on the rarest corridor of its paper's first table.
import { referenceCase } from '@tailrun/testing';
import { cpuScale } from '../harness/peers';
import { repeatEstimate } from '../harness/repeat';
import { printTargets } from '../harness/report';
import type { SuiteOptions } from '../harness/suite';

export function run({ quick }: SuiteOptions): void {
  const runs = quick ? 8 : 100;
  const { id, model, contract, price } = referenceCase('subsim-t1-vol0.400');
  const scale = cpuScale();
  const result = repeatEstimate({ model, contract, estimator: { type: 'subset', samples: 50_000 } }, runs);
  printTargets(`\`subset\` with 50,000 samples on ${id}, ${runs} runs`, [
    { name: 'error of the mean', figure: Math.abs(result.mean - price) / result.stdError, unit: 'σ', atMost: 4 },
    { name: 'cv', figure: result.cv, atMost: 0.23 },
    { name: 'CPU time a run', figure: result.cpuSeconds, unit: 's', atMost: scale },
  ]);
}
