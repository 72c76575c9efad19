import {
  addToBacklog,
  readBacklog,
  removeBacklogThrough,
  type BacklogEntry,
  type RunRange,
  type Sql,
} from '@tailrun/store';

const FIRST_PAGE = 16;
const LARGEST_PAGE = 1024;

/**
 * Takes runs from one experiment's backlog for one queue, in order of run and then of point. What is left of a range
 * goes behind the points that have come less far, so the points take turns. Nothing is written until `commit`.
 */
export class BacklogCursor {
  private page: BacklogEntry[] = [];
  private pageSize = FIRST_PAGE;
  private isLastPage = false;
  /** The last stored entry that runs were taken from. */
  private lastTaken?: BacklogEntry;
  /** What is left of the entries that runs were taken from, in order. */
  private readonly remainders: BacklogEntry[] = [];

  constructor(
    private readonly sql: Sql,
    private readonly experimentId: string,
    private readonly plugin: string,
  ) {}

  async peek(): Promise<BacklogEntry | undefined> {
    if (this.page.length === 0 && !this.isLastPage) {
      this.page = await readBacklog(this.sql, this.experimentId, this.plugin, this.lastTaken, this.pageSize);
      this.isLastPage = this.page.length < this.pageSize;
      this.pageSize = Math.min(4 * this.pageSize, LARGEST_PAGE);
    }
    const [stored, remainder] = [this.page.at(0), this.remainders.at(0)];
    return stored && (!remainder || precedes(stored, remainder)) ? stored : remainder;
  }

  /** Takes the first `count` runs of the entry that `peek` gave. */
  take(entry: BacklogEntry, count: number): RunRange {
    if (entry === this.page[0]) this.lastTaken = this.page.shift();
    else this.remainders.shift();

    const { point, from, faults, losses } = entry;
    const to = from + count;
    if (to < entry.to) insertInOrder(this.remainders, { ...entry, from: to });
    return { point, from, to, faults, losses };
  }

  async commit(): Promise<void> {
    if (!this.lastTaken) return;
    await removeBacklogThrough(this.sql, this.experimentId, this.plugin, this.lastTaken);
    await addToBacklog(this.sql, this.experimentId, this.remainders, { reuse: false });
  }
}

function precedes(one: RunRange, other: RunRange): boolean {
  return (one.from - other.from || one.point - other.point) < 0;
}

function insertInOrder(entries: BacklogEntry[], entry: BacklogEntry): void {
  let [low, high] = [0, entries.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (precedes(entries[middle], entry)) low = middle + 1;
    else high = middle;
  }
  entries.splice(low, 0, entry);
}
