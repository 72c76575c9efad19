import { column, simd, type Column, type Random } from '@tailrun/kernels';
import { integratedNoise } from '../capabilities/conditioning';
import { brownianDrivers, firstPassage } from '../capabilities/tilting';
import { BLOCK_SIZE, type Block } from '../problem/block';
import type { Step } from '../problem/grid';
import type { Problem } from '../problem/problem';
import type { NoiseSource } from './noise';
import { SOBOL_DIMENSIONS, sobolDirections } from './sobol-directions';

/** Steps from `start` up to `end`, and the sum of one driver's normals over those not yet taken. */
interface Span {
  start: number;
  end: number;
  sum: Column;
}

/** One coordinate of the sequence. It gives the sum over `span`: freely, or as the first part of `parent`'s sum. */
interface Coordinate {
  directions: Int32Array;
  shift: number;
  span: Span;
  parent?: Span;
}

/**
 * Normals whose coarse shape comes from a randomly shifted Sobol' sequence, through a Brownian bridge: first each
 * driver's total, then its halves, and so on. The detail within the last spans matters little, and is pseudo-random.
 */
export class SobolBridge implements NoiseSource {
  readonly state: Column[] = [];
  private readonly coordinates: Coordinate[] = [];
  /** By driver, then by step. */
  private readonly spanAt: Span[][] = [];
  /** Whether the first normal has no effect, and need not be drawn. */
  private readonly isIdle: boolean;
  private nextPoint = 0;

  constructor(
    problem: Problem,
    private readonly random: Random,
  ) {
    this.isIdle = isFirstNormalIdle(problem);
    const toHalve: { driver: number; span: Span }[] = [];
    for (const driver of stratifiedDrivers(problem)
      .slice(this.isIdle ? 1 : 0)
      .slice(0, SOBOL_DIMENSIONS)) {
      this.spanAt[driver] = new Array<Span>(problem.steps);
      toHalve.push({ driver, span: this.addCoordinate(driver, 0, problem.steps) });
    }
    for (const { driver, span } of toHalve) {
      if (this.coordinates.length === SOBOL_DIMENSIONS) break;
      if (span.end - span.start === 1) continue;
      const middle = (span.start + span.end) >> 1;
      const firstHalf = this.addCoordinate(driver, span.start, middle, span);
      const secondHalf = { start: middle, end: span.end, sum: span.sum };
      this.spanAt[driver].fill(secondHalf, middle, span.end);
      toHalve.push({ driver, span: firstHalf }, { driver, span: secondHalf });
    }
  }

  private addCoordinate(driver: number, start: number, end: number, parent?: Span): Span {
    const span = { start, end, sum: column(BLOCK_SIZE) };
    this.state.push(span.sum);
    this.coordinates.push({ directions: sobolDirections(this.coordinates.length), shift: 0, span, parent });
    this.spanAt[driver].fill(span, start, end);
    return span;
  }

  /** Starts the sequence again under a new, independent shift. */
  randomise(): void {
    this.nextPoint = 0;
    for (const coordinate of this.coordinates) coordinate.shift = this.random.uniform();
  }

  fill({ count, normals }: Block, { index: step }: Step): void {
    if (step === 0) this.drawSums(count);
    for (let driver = this.isIdle ? 1 : 0; driver < normals.length; driver++) {
      const span: Span | undefined = this.spanAt[driver]?.[step];
      if (span?.end === step + 1) {
        simd.copy(count, normals[driver], span.sum);
        continue;
      }
      this.random.normals(count, normals[driver]);
      if (span) simd.splitNormalSum(count, normals[driver], span.sum, 1, span.end - step);
    }
  }

  private drawSums(count: number): void {
    for (const { directions, shift, span, parent } of this.coordinates) {
      simd.sobolCoordinates(count, span.sum, directions, this.nextPoint, shift);
      simd.uniformsToNormals(count, span.sum, parent ? 1 : Math.sqrt(span.end - span.start));
      if (parent) simd.splitNormalSum(count, span.sum, parent.sum, span.end - span.start, parent.end - parent.start);
    }
    this.nextPoint += count;
  }
}

/** The normals of jumps and a contract's own act on single steps, so their sums over many say nothing. */
function stratifiedDrivers(problem: Problem): number[] {
  return problem.steps === 1
    ? Array.from({ length: problem.drivers }, (_, driver) => driver)
    : brownianDrivers(problem);
}

function isFirstNormalIdle(problem: Problem): boolean {
  return problem.find(integratedNoise) !== undefined && !problem.find(firstPassage);
}
