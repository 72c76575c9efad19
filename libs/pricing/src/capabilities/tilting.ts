// What models and contracts can tell a change of measure.
import type { Column } from '@tailrun/kernels';
import type { Block } from '../problem/block';
import { Capability } from '../problem/capability';
import type { Step } from '../problem/grid';
import type { Model } from '../problem/model';
import type { Problem } from '../problem/problem';

/**
 * A normal that draws the jumps of one kind. Below Φ⁻¹(exp(−perYear·dt)) it has no effect at all, and above that it
 * brings more jumps, or larger ones, as it rises.
 */
export interface JumpDriver {
  driver: number;
  perYear: number;
  /** If there is one, `driver` draws the number N of jumps by inversion, and this normal moves their total by √N times. */
  sizeDriver?: number;
}
export const jumpDrivers = new Capability<readonly JumpDriver[]>('jumps that are drawn by normals of their own');

/** The model's drivers that draw no jumps. */
export function brownianDrivers(problem: Problem): number[] {
  const ofJumps = problem.find(jumpDrivers)?.flatMap(({ driver, sizeDriver }) => [driver, sizeDriver]) ?? [];
  return Array.from({ length: problem.dynamics.drivers }, (_, driver) => driver).filter((d) => !ofJumps.includes(d));
}

/** Writes √dt × each path's volatility ÷ the asset's. */
export const relativeVolatility = new Capability<(block: Block, step: Step, out: Column) => void>(
  'a volatility that varies from path to path',
);

/** Offered where paths must first reach a level and then aim elsewhere. Writes a positive number for those that have. */
export const firstPassage = new Capability<(block: Block, out: Column) => void>('a level that paths must first reach');

/** The model of one asset as it moves when that asset is the numeraire. */
export const shareMeasure = new Capability<() => Model>('a model whose law under the share measure is known');

export const boundedByFinalSpot = new Capability<true>('a payoff of at most a multiple of the final spot');
