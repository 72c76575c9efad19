import {
  addToBacklog,
  readBacklog,
  removeBacklogThrough,
  type BacklogEntry,
  type Experiment,
  type RunRange,
  type Sql,
} from '@tailrun/store';

const MAX_RUNS = 2000;
const MAX_POINTS = 200;
const FIRST_PAGE = 16;
const LARGEST_PAGE = 1024;

/** What a run costs beyond its own CPU time: its seed, its message and its row. */
export const RUN_OVERHEAD_SECONDS = 5e-5;

/** Cuts batches off the head of one experiment's backlog for one queue. Nothing is written until `commit`. */
export class BatchCutter {
  private page: BacklogEntry[] = [];
  private pageSize = FIRST_PAGE;
  private isLastPage = false;
  /** The last entry that runs were taken from, and the first run of it that was left. */
  private last?: { entry: BacklogEntry; next: number };

  constructor(
    private readonly sql: Sql,
    private readonly experiment: Experiment,
    private readonly plugin: string,
  ) {}

  /** Runs worth about `seconds`, and at least one. Null when the backlog is used up. */
  async cut(seconds: number): Promise<{ ranges: RunRange[]; expectedSeconds: number } | null> {
    const ranges: RunRange[] = [];
    let expectedSeconds = 0;
    let runs = 0;
    let runLimit = MAX_RUNS;
    while (ranges.length < MAX_POINTS) {
      const head = await this.head();
      if (!head) break;
      const { entry, next: from } = head;
      const cost = this.secondsPerRun(entry);
      runLimit = Math.min(runLimit, runLimitOf(entry));
      const fitting = Math.min(Math.floor((seconds - expectedSeconds) / cost), runLimit - runs, entry.to - from);
      if (fitting < 1 && runs > 0) break;

      const to = from + Math.max(fitting, 1);
      ranges.push({ point: entry.point, from, to, faults: entry.faults, losses: entry.losses });
      expectedSeconds += (to - from) * cost;
      runs += to - from;
      this.last = { entry, next: to };
    }
    return runs > 0 ? { ranges, expectedSeconds } : null;
  }

  async commit(): Promise<void> {
    if (!this.last) return;
    const { entry, next } = this.last;
    await removeBacklogThrough(this.sql, this.experiment.id, this.plugin, entry);
    if (next < entry.to) await addToBacklog(this.sql, this.experiment.id, [{ ...entry, from: next }], { reuse: false });
  }

  private async head(): Promise<{ entry: BacklogEntry; next: number } | null> {
    if (this.last && this.last.next < this.last.entry.to) return this.last;
    if (this.last?.entry === this.page[0]) this.page.shift();
    if (this.page.length === 0 && !this.isLastPage) {
      this.page = await readBacklog(this.sql, this.experiment.id, this.plugin, this.last?.entry, this.pageSize);
      this.isLastPage = this.page.length < this.pageSize;
      this.pageSize = Math.min(4 * this.pageSize, LARGEST_PAGE);
    }
    return this.page.length > 0 ? { entry: this.page[0], next: this.page[0].from } : null;
  }

  private secondsPerRun({ measuredSeconds, roughSeconds }: BacklogEntry): number {
    if (measuredSeconds !== null) return measuredSeconds + RUN_OVERHEAD_SECONDS;
    return roughSeconds * (this.experiment.pace ?? 1);
  }
}

/** A suspect run travels with fewer others each time, and soon alone, so that it can take none down with it. */
function runLimitOf({ faults, losses }: RunRange): number {
  return faults > 0 ? 1 : Math.ceil(MAX_RUNS / 4 ** losses);
}
