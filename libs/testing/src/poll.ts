import { setTimeout as sleep } from 'node:timers/promises';

type Falsy = false | null | undefined | 0 | '';

/** Asks until the answer is truthy, and returns it. A probe that throws counts as "not yet". */
export async function waitFor<Answer>(
  what: string,
  probe: () => Answer | Falsy | Promise<Answer | Falsy>,
  { timeoutMs = 90_000, intervalMs = 50 } = {},
): Promise<Answer> {
  const deadline = Date.now() + timeoutMs;
  let cause: unknown;
  do {
    try {
      const answer = await probe();
      if (answer) return answer;
    } catch (error) {
      cause = error;
    }
    await sleep(intervalMs);
  } while (Date.now() < deadline);
  throw new Error(`Waited ${timeoutMs / 1000} s in vain for ${what}`, { cause });
}
