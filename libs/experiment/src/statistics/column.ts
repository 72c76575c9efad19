import { momentsOf, type Moments } from './moments';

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
      this.stored = new Float64Array(Math.max(this.expected, this.length)).fill(this.first, 0, this.length);
    }
    if (this.stored?.length === this.length) {
      const full = this.stored;
      this.stored = new Float64Array(Math.ceil(1.25 * this.length));
      this.stored.set(full);
    }
    if (this.stored) this.stored[this.length] = value;
    this.length++;
  }

  /** Not a copy. */
  values(): Float64Array {
    return this.stored?.subarray(0, this.length) ?? new Float64Array(this.length).fill(this.first);
  }

  /** Of one value or more. */
  moments(): Moments {
    return momentsOf(this.stored ? this.values() : Array<number>(Math.min(this.length, 2)).fill(this.first));
  }
}
