/** Waits until `work` has settled, either way, or `ms` have passed. */
export async function waitAtMost(ms: number, work: Promise<unknown>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  await Promise.race([work.catch(() => {}), new Promise((resolve) => (timer = setTimeout(resolve, ms)))]);
  clearTimeout(timer);
}

/** Runs a step again and again, never two at once. The step must not reject, and returns the pause before the next. */
export class Repeater {
  private loop?: Promise<void>;
  private stopped = false;
  private endPause?: () => void;

  constructor(private readonly step: () => Promise<number>) {}

  start(): void {
    this.loop = this.repeat();
  }

  /** Cuts the pause short, or skips it if a step is in progress. */
  wake(): void {
    this.endPause?.();
  }

  async stop(): Promise<void> {
    this.stopped = true;
    this.wake();
    await this.loop;
  }

  private async repeat(): Promise<void> {
    while (!this.stopped) {
      const woken = new Promise<void>((resolve) => (this.endPause = resolve));
      await waitAtMost(await this.step(), woken);
    }
  }
}
