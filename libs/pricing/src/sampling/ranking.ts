import { column, indices, type Column } from '@tailrun/kernels';

/** Paths by level, lowest first. It is a binary heap, so that discarding one path of many costs little. */
export class Ranking {
  size = 0;
  private readonly levels: Column;
  private readonly paths: Int32Array;

  constructor(capacity: number) {
    this.levels = column(capacity + 1);
    this.paths = indices(capacity);
  }

  get lowestLevel(): number {
    return this.levels[0];
  }

  /** Each position below `size` holds another path, in no useful order. */
  pathAt(position: number): number {
    return this.paths[position];
  }

  add(path: number, level: number): void {
    this.raise(this.size++, path, level);
  }

  /** Sinks the gap to a leaf and fills it from the end, which takes fewer unpredictable branches than sinking a path. */
  removeLowest(): number {
    const { levels, paths } = this;
    const lowest = paths[0];
    const size = --this.size;
    let gap = 0;
    for (let child = 1; child < size; child = 2 * gap + 1) {
      child += +(levels[child + 1] < levels[child]) & +(child + 1 < size);
      levels[gap] = levels[child];
      paths[gap] = paths[child];
      gap = child;
    }
    this.raise(gap, paths[size], levels[size]);
    return lowest;
  }

  private raise(gap: number, path: number, level: number): void {
    const { levels, paths } = this;
    while (gap > 0) {
      const parent = (gap - 1) >> 1;
      if (levels[parent] <= level) break;
      levels[gap] = levels[parent];
      paths[gap] = paths[parent];
      gap = parent;
    }
    levels[gap] = level;
    paths[gap] = path;
  }
}
