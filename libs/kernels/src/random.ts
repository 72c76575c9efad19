import { drawNormals, drawUniform, drawUniforms, seedStream } from '../generated/kernels';
import { column, type Column } from './arena';

const STREAM_WORDS = 12;

/** A seeded stream of random numbers. Its state lives in the arena. */
export class Random {
  private readonly stream = column(STREAM_WORDS);

  /** The seed is a whole number below 2⁵³. */
  constructor(seed: number) {
    seedStream(this.stream, seed);
  }

  /** An independent stream, seeded by one draw from this one. */
  fork(): Random {
    return new Random(this.below(Number.MAX_SAFE_INTEGER));
  }

  normals(count: number, out: Column): void {
    drawNormals(count, this.stream, out);
  }

  uniforms(count: number, out: Column): void {
    drawUniforms(count, this.stream, out);
  }

  /** Strictly between 0 and 1. */
  uniform(): number {
    return drawUniform(this.stream);
  }

  /** A whole number from 0 to `count` − 1. */
  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }
}
