// Each study's last result, kept beside the stored runs so that the page can be rewritten without a server.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { ExperimentResult, RunResult } from '@tailrun/documents';
import type { Study } from './studies';

export const HOME = resolve('.papers');

export type Setting = 'standard' | 'full';

export interface Outcome {
  study: Study;
  result: ExperimentResult;
  /** By point: the variance of one run, as the runs themselves estimate it. */
  ownVariances: number[];
  machine: string;
}

/** A run without a paying path has no error of its own, and counts as 0, as it does in the mean. */
export function ownVariances({ points }: ExperimentResult, runs: RunResult[]): number[] {
  const variances = points.map(() => 0);
  for (const { point, stdError } of runs) variances[point] += (stdError ?? 0) ** 2 / points[point].runs;
  return variances;
}

function fileOf(study: Study, setting: Setting): string {
  return join(HOME, setting, `${study.name}.json`);
}

export function saveOutcome({ study, ...measured }: Outcome, setting: Setting): void {
  const file = fileOf(study, setting);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, JSON.stringify(measured));
}

export function loadOutcome(study: Study, setting: Setting): Outcome | undefined {
  const file = fileOf(study, setting);
  return existsSync(file) ? { study, ...JSON.parse(readFileSync(file, 'utf8')) } : undefined;
}
