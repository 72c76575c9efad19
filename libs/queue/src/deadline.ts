/** Waits for `work`, but no longer than `ms`: BullMQ's calls have no deadline while their backend is away. */
export async function withDeadline<Result>(work: Promise<Result>, ms: number): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const expiry = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`The queue did not answer within ${ms / 1000} s`)), ms);
  });
  return Promise.race([work, expiry]).finally(() => clearTimeout(timer));
}
