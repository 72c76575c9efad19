// A process's first run of a kind pays for compiling code, for fresh memory, or for a program's start: often many times
// what the run itself costs. Such a run is repeated, and gets the time of its last repeat. Its result is the first's.
import type { Point } from '@tailrun/pricing';

interface Timed {
  cpuSeconds: number;
}

export interface Rehearsal {
  /** A run that took longer is not repeated: warming up was little of it, and a repeat would be dear. */
  longestSeconds: number;
  /** The first run of a kind is repeated at least once, and goes on until either of these is reached. */
  cpuSeconds: number;
  repeats: number;
}

/** V8 optimises a function only once it has run for a while. */
export const IN_PROCESS: Rehearsal = { longestSeconds: 0.3, cpuSeconds: 0.12, repeats: 30 };
/** An interpreter takes some tenths of a second to load its libraries. */
export const OF_PROGRAM: Rehearsal = { longestSeconds: 1, cpuSeconds: 0, repeats: 1 };

/** However many kinds a book has, repeats take no more than this, and this share of the process's life. */
const ALLOWANCE = { seconds: 1, share: 0.03 };
/** Page faults cost 0.25 to 1 ms for each MB. This is the growth that would be a twentieth of a run's time. */
const NEGLIGIBLE_KB_PER_SECOND = 50_000;

/** Points of one kind differ only in their numbers, times and labels, and so mostly run the same code. */
export function kindOf({ label, ...point }: Point): string {
  return JSON.stringify(point, (key, value: unknown) => {
    if (key === 'label') return undefined;
    if (Array.isArray(value) && key !== 'greeks') return [];
    return typeof value === 'number' || (typeof value === 'string' && /^\d/.test(value)) ? 0 : value;
  });
}

export class WarmUp {
  private readonly warmKinds = new Set<string>();
  private spentSeconds = 0;

  /** `beforeRepeat` gives each repeat the whole of the run's time limit. */
  constructor(private readonly beforeRepeat: () => Promise<void>) {}

  /** The result of `run`, with the time that it takes in a warm process. */
  async time<Result extends Timed>(
    kind: string,
    rehearsal: Rehearsal,
    run: () => Result | Promise<Result>,
  ): Promise<Result> {
    const [start, peakKb] = [process.uptime(), process.resourceUsage().maxRSS];
    const first = await run();
    const isNew = !this.warmKinds.has(kind);
    const hasGrown = process.resourceUsage().maxRSS - peakKb > NEGLIGIBLE_KB_PER_SECOND * first.cpuSeconds;
    this.warmKinds.add(kind);

    const isAffordable = this.spentSeconds < ALLOWANCE.seconds + ALLOWANCE.share * process.uptime();
    if (!(isNew || hasGrown) || !isAffordable || process.uptime() - start > rehearsal.longestSeconds) return first;
    const { cpuSeconds } = await this.repeat(isNew ? rehearsal : { ...rehearsal, repeats: 1 }, run).catch(() => first);
    return { ...first, cpuSeconds };
  }

  /** The last repeat and not the quickest, which would be quicker than other runs are. */
  private async repeat(rehearsal: Rehearsal, run: () => Timed | Promise<Timed>): Promise<Timed> {
    const start = process.uptime();
    try {
      for (let count = 1, cpuSeconds = 0; ; count++) {
        await this.beforeRepeat();
        const timed = await run();
        cpuSeconds += timed.cpuSeconds;
        const isEnough = count === rehearsal.repeats || cpuSeconds >= rehearsal.cpuSeconds;
        if (isEnough || process.uptime() - start > rehearsal.longestSeconds) return timed;
      }
    } finally {
      this.spentSeconds += process.uptime() - start;
    }
  }
}
