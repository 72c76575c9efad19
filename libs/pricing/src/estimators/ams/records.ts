// A record is a state at which a path beat its own best score. A clone can start at no other, so no other is stored.
import { column, indices, type Column } from '@tailrun/kernels';

// The fields of a record. The path's state follows them.
const LEVEL = 0;
const STEPS_TAKEN = 1;
export const RECORD_FIELDS = 2;

const NONE = -1;
const PAGE_BITS = 10;
const PAGE_RECORDS = 1 << PAGE_BITS;

/** The records of the paths in one block, in the order in which they were set. It is small enough to stay in cache. */
export class RecordLog {
  fields: Float64Array;
  /** By entry: the same path's entry before it. */
  previous = new Int32Array(PAGE_RECORDS);
  private size = 0;
  private readonly width: number;

  constructor(private readonly state: readonly Column[]) {
    this.width = RECORD_FIELDS + state.length;
    this.fields = new Float64Array(PAGE_RECORDS * this.width);
  }

  clear(): void {
    this.size = 0;
  }

  /** Logs the state in a slot of the block, and returns the new entry. */
  add(slot: number, level: number, stepsTaken: number, previous = NONE): number {
    if (this.size === this.previous.length) this.grow();
    const { fields, state } = this;
    const start = this.size * this.width;
    fields[start + LEVEL] = level;
    fields[start + STEPS_TAKEN] = stepsTaken;
    for (let i = 0; i < state.length; i++) fields[start + RECORD_FIELDS + i] = state[i][slot];
    this.previous[this.size] = previous;
    return this.size++;
  }

  private grow(): void {
    const { fields, previous } = this;
    (this.fields = new Float64Array(2 * fields.length)).set(fields);
    (this.previous = new Int32Array(2 * previous.length)).set(previous);
  }
}

/**
 * The records of finished paths. Those of one path lie together, lowest first, since fetching them is what costs time.
 * They take a run of 2ᵏ places, which a later path reuses, so memory does not grow with the iterations.
 */
export class RecordStore {
  private readonly pages: Column[] = [];
  private readonly width: number;
  /** By k: where the unused runs of 2ᵏ places start. */
  private readonly freeRuns: number[][] = Array.from({ length: PAGE_BITS + 1 }, () => []);
  // By path.
  private readonly first: Int32Array;
  private readonly sizeBits: Int32Array;

  constructor(paths: number, stateSize: number) {
    this.width = RECORD_FIELDS + stateSize;
    this.first = indices(paths).fill(NONE);
    this.sizeBits = indices(paths);
  }

  /** Replaces a path's records by those in the log that end at the entry `last`. */
  replace(path: number, { fields, previous }: RecordLog, last: number): void {
    const { width } = this;
    let count = 0;
    for (let entry = last; entry !== NONE; entry = previous[entry]) count++;

    if (this.first[path] !== NONE) this.freeRuns[this.sizeBits[path]].push(this.first[path]);
    this.sizeBits[path] = 32 - Math.clz32(count - 1);
    const first = (this.first[path] = this.takeRun(this.sizeBits[path]));

    const page = this.pageOf(first);
    let start = this.startOf(first) + count * width;
    for (let entry = last; entry !== NONE; entry = previous[entry]) {
      start -= width;
      for (let i = 0; i < width; i++) page[start + i] = fields[entry * width + i];
    }
  }

  /** The path's first record above a level. It must have one. */
  firstAbove(path: number, level: number): number {
    let record = this.first[path];
    const page = this.pageOf(record);
    while (page[this.startOf(record) + LEVEL] <= level) record++;
    return record;
  }

  stepsTaken(record: number): number {
    return this.pageOf(record)[this.startOf(record) + STEPS_TAKEN];
  }

  /** Puts a record's state into a slot of a block, and returns its level. */
  restore(record: number, state: readonly Column[], slot: number): number {
    const page = this.pageOf(record);
    const start = this.startOf(record);
    for (let i = 0; i < state.length; i++) state[i][slot] = page[start + RECORD_FIELDS + i];
    return page[start + LEVEL];
  }

  private takeRun(bits: number): number {
    const free = this.freeRuns[bits];
    if (free.length === 0) {
      const end = this.pages.push(column(PAGE_RECORDS * this.width)) * PAGE_RECORDS;
      for (let taken = 1 << bits; taken <= PAGE_RECORDS; taken += 1 << bits) free.push(end - taken);
    }
    return free.pop() as number;
  }

  private pageOf(record: number): Column {
    return this.pages[record >> PAGE_BITS];
  }

  private startOf(record: number): number {
    return (record & (PAGE_RECORDS - 1)) * this.width;
  }
}
