import { column, indices, type Column } from '@tailrun/kernels';

// The fields of a record. The path's state follows them.
const LEVEL = 0;
const NEXT = 1;
const STEPS_TAKEN = 2;
export const RECORD_FIELDS = 3;

const NONE = -1;
const PAGE_BITS = 10;
const PAGE_RECORDS = 1 << PAGE_BITS;

/**
 * The states at which each path beat its own best score, since a clone can start at no other. A path's records are a
 * linked list, lowest first. Those that no clone can need any more are reused, so memory does not grow with iterations.
 */
export class Records {
  private readonly pages: Column[] = [];
  private readonly width: number;
  private readonly first: Int32Array;
  private readonly last: Int32Array;
  private allocated = 0;
  private free = NONE;

  constructor(paths: number, stateSize: number) {
    this.width = RECORD_FIELDS + stateSize;
    this.first = indices(paths).fill(NONE);
    this.last = indices(paths);
  }

  /** Stores the state in a slot of a block as the path's highest record. */
  add(path: number, level: number, stepsTaken: number, state: readonly Column[], slot: number): void {
    const record = this.append(path);
    const page = this.pageOf(record);
    const start = this.startOf(record);
    page[start + LEVEL] = level;
    page[start + STEPS_TAKEN] = stepsTaken;
    for (let i = 0; i < state.length; i++) page[start + RECORD_FIELDS + i] = state[i][slot];
  }

  /** Puts the state of the path's highest record into a slot of a block, and returns its level. */
  restore(path: number, state: readonly Column[], slot: number): number {
    const page = this.pageOf(this.last[path]);
    const start = this.startOf(this.last[path]);
    for (let i = 0; i < state.length; i++) state[i][slot] = page[start + RECORD_FIELDS + i];
    return page[start + LEVEL];
  }

  /** Leaves `clone` with one record: the first of `parent` that is above `level`. Returns the steps taken by then. */
  branch(clone: number, parent: number, level: number): number {
    this.release(this.first[clone], this.last[clone]);
    this.first[clone] = NONE;

    let source = this.first[parent];
    while (this.read(source, LEVEL) <= level) {
      const passed = source;
      source = this.read(passed, NEXT);
      this.release(passed, passed);
    }
    this.first[parent] = source;

    const copy = this.append(clone);
    for (let field = 0; field < this.width; field++) this.write(copy, field, this.read(source, field));
    return this.read(copy, STEPS_TAKEN);
  }

  /** The `NEXT` of a path's last record means nothing. */
  private append(path: number): number {
    const record = this.allocate();
    if (this.first[path] === NONE) this.first[path] = record;
    else this.write(this.last[path], NEXT, record);
    this.last[path] = record;
    return record;
  }

  private allocate(): number {
    const record = this.free;
    if (record !== NONE) {
      this.free = this.read(record, NEXT) | 0;
      return record;
    }
    if (this.allocated % PAGE_RECORDS === 0) this.pages.push(column(PAGE_RECORDS * this.width));
    return this.allocated++;
  }

  private release(first: number, last: number): void {
    this.write(last, NEXT, this.free);
    this.free = first;
  }

  private read(record: number, field: number): number {
    return this.pageOf(record)[this.startOf(record) + field];
  }

  private write(record: number, field: number, value: number): void {
    this.pageOf(record)[this.startOf(record) + field] = value;
  }

  private pageOf(record: number): Column {
    return this.pages[record >> PAGE_BITS];
  }

  private startOf(record: number): number {
    return (record & (PAGE_RECORDS - 1)) * this.width;
  }
}
