/** The CPU time, user and system, that this process spends on `work`. */
export function timeCpu<Result>(work: () => Result): { result: Result; cpuSeconds: number } {
  const start = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(start);
  return { result, cpuSeconds: (user + system) / 1e6 };
}

export async function timeWall<Result>(work: () => Promise<Result>): Promise<{ result: Result; wallSeconds: number }> {
  const start = performance.now();
  const result = await work();
  return { result, wallSeconds: (performance.now() - start) / 1e3 };
}

export function average(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** By nearest rank, so always one of the values: `share` is 0.5 for the median. */
export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.max(0, Math.ceil(share * values.length) - 1)];
}
