import { column, type Column } from '@tailrun/kernels';

/** What is known of a path besides its normals. */
export interface Member {
  shortfall: number;
  payoff: number;
  paying: number;
  /** The path of the first level from which it descends. */
  ancestor: number;
}

export interface Seed extends Member {
  normals: Column;
}

/**
 * The paths closest to paying among those offered so far. Only these can seed the next level, so only their normals
 * are kept. They form a heap with the worst on top.
 */
export class Elite {
  private heap: Seed[] = [];
  private readonly storage: Column;

  constructor(
    private readonly capacity: number,
    private readonly dimension: number,
  ) {
    this.storage = column(capacity * dimension);
  }

  get members(): readonly Seed[] {
    return this.heap;
  }

  get worstShortfall(): number {
    return this.heap[0].shortfall;
  }

  clear(): void {
    this.heap = [];
  }

  admits(shortfall: number): boolean {
    return this.heap.length < this.capacity || shortfall < this.worstShortfall;
  }

  /** Takes in a path that it admits, in place of the worst if it is full. Returns the place for the path's normals. */
  add(member: Member): Column {
    const { heap, dimension } = this;
    const full = heap.length === this.capacity;
    const normals = full
      ? heap[0].normals
      : this.storage.subarray(heap.length * dimension, (heap.length + 1) * dimension);
    const { shortfall, payoff, paying, ancestor } = member;
    const seed = { shortfall, payoff, paying, ancestor, normals };
    if (full) this.sink(seed);
    else this.raise(seed);
    return normals;
  }

  private raise(seed: Seed): void {
    const { heap } = this;
    let place = heap.length;
    while (place > 0 && heap[(place - 1) >> 1].shortfall < seed.shortfall) {
      heap[place] = heap[(place - 1) >> 1];
      place = (place - 1) >> 1;
    }
    heap[place] = seed;
  }

  private sink(seed: Seed): void {
    const { heap } = this;
    let place = 0;
    for (let child = 1; child < heap.length; child = 2 * place + 1) {
      if (child + 1 < heap.length && heap[child + 1].shortfall > heap[child].shortfall) child++;
      if (heap[child].shortfall <= seed.shortfall) break;
      heap[place] = heap[child];
      place = child;
    }
    heap[place] = seed;
  }
}
