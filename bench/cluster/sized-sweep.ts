import { planExperiment } from '@tailrun/experiment';
import type { Point } from '@tailrun/pricing';
import { slowSweep } from '@tailrun/testing';
import { repeatEstimate } from '../harness/repeat';

export function firstPointOf(sweep: object): Point {
  return planExperiment(sweep).points[0].point;
}

/** A sweep whose runs take `milliseconds` of CPU on this machine. */
export function sizedSweep(milliseconds: number, fields: object): Record<string, unknown> {
  const nominal = 20;
  const point = firstPointOf(slowSweep(nominal));
  // The first runs would count V8's compiling too.
  repeatEstimate(point, 20);
  const measured = 1000 * repeatEstimate(point, 10).cpuSeconds;
  return slowSweep((milliseconds * nominal) / measured, fields);
}
