/// <reference lib="es2024.arraybuffer" />
import { momentsOf, type Moments } from './moments';

const LONG_COLUMN = 50_000;

/** One figure of each run, in order: 8 bytes a run, and none while all runs agree. */
export class Column {
  length = 0;
  private first = 0;
  private stored?: Float64Array;

  /** With `expected` values or fewer, the column is allocated once. */
  constructor(private readonly expected: number) {}

  push(value: number): void {
    if (this.length === 0) this.first = value;
    if (!this.stored && value !== this.first) {
      this.stored = allocate(Math.max(this.expected, this.length)).fill(this.first, 0, this.length);
    }
    if (this.stored?.length === this.length) {
      const full = this.stored;
      this.stored = allocate(Math.ceil(1.25 * this.length));
      this.stored.set(full);
    }
    if (this.stored) this.stored[this.length] = value;
    this.length++;
  }

  /** Not a copy. */
  values(): Float64Array {
    return this.stored?.subarray(0, this.length) ?? new Float64Array(this.length).fill(this.first);
  }

  /** Gives a long column's memory back now. The collector would wait until those of several points had piled up. */
  release(): void {
    const buffer = this.stored?.buffer as ArrayBuffer | undefined;
    if (buffer?.resizable) buffer.resize(0);
  }

  /** Of one value or more. */
  moments(): Moments {
    return momentsOf(this.stored ? this.values() : Array<number>(Math.min(this.length, 2)).fill(this.first));
  }
}

/** A resizable buffer is slower to make, so only long columns get one. */
function allocate(length: number): Float64Array {
  if (length < LONG_COLUMN) return new Float64Array(length);
  const bytes = length * Float64Array.BYTES_PER_ELEMENT;
  return new Float64Array(new ArrayBuffer(bytes, { maxByteLength: bytes }), 0, length);
}
