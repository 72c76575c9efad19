// What a program is sent for a run, and what its reply comes to. Running it is the compute process's work.
import { EstimateError } from './errors';
import { namingSeed, reportOf, type RunEstimate } from './estimate';
import { ownOutcome } from './plugins/own-outcome';
import type { Point, PricingOptions } from './point/point';
import { resolvePoint, type Resolved } from './point/resolve';

export interface ProgramInput extends Record<'model' | 'contract' | 'estimator' | 'simulation', object> {
  seed: number;
  /** From 1 to 2³¹ − 1. Never 0, which some libraries take to mean the clock. */
  seed31: number;
}

/** How far a program steps, and so its cost in steps and its bias, are unknown. */
export type ProgramEstimate = Omit<RunEstimate, 'pathSteps'> & { pathSteps: null };

const LARGEST_SEED_31 = 0x7fff_ffff;

/** A point has many runs, and reading it costs more than all else in sending one. */
const pointsInYears = new WeakMap<Point, Resolved['inYears']>();

export function programInput(point: Point, seed: number, options: PricingOptions): ProgramInput {
  const inYears = pointsInYears.get(point) ?? resolvePoint(point, options).inYears;
  pointsInYears.set(point, inYears);
  const { model, contract, estimator, simulation } = inYears;
  return { model, contract, estimator, simulation, seed, seed31: 1 + (seed % LARGEST_SEED_31) };
}

/** Throws an EstimateError if the reply is an error, or is malformed. */
export function programEstimate(type: string, reply: { error?: unknown }, seed: number): ProgramEstimate {
  const error = reply.error ?? null;
  if (error !== null) {
    const said = typeof error === 'string' ? error : JSON.stringify(error);
    throw new EstimateError(`With seed ${seed}, the program ${type} failed: ${said.slice(0, 500)}`);
  }
  const outcome = namingSeed(seed, () => ownOutcome(`the program ${type} replied`, reply));
  return { ...reportOf(outcome, seed), pathSteps: null };
}
