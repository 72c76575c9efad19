// A cut cable closes no socket, and a deadline would cut short a request that rightly takes minutes, such as a replay.
// So while an answer is awaited, the coordinator is asked whether it is there at all.

const CHECK_MS = 10_000;
const UNANSWERED_CHECKS = 3;

/** As much of a Response as JSON and events need. */
export type Answer = Pick<Response, 'ok' | 'status' | 'statusText' | 'json' | 'body'>;
export type Fetch = (address: string, init: RequestInit) => Promise<Answer>;

interface Attempt {
  response: Promise<Answer>;
  abort(): void;
}

/** Like fetch, but rejects once `healthUrl` has stopped answering. A read is sent once more if only it is unanswered. */
export async function watchfulFetch(
  fetch: Fetch,
  address: string,
  init: RequestInit,
  healthUrl: string,
): Promise<Answer> {
  const attempts: Attempt[] = [];
  let answered: Attempt | undefined;
  let stopWatching: (() => void) | undefined;
  try {
    answered = await new Promise<Attempt>((resolve, reject) => {
      const send = (): void => {
        const attempt = start(fetch, address, init);
        attempts.push(attempt);
        attempt.response.then(() => resolve(attempt), reject);
      };
      send();
      stopWatching = watchHealth(() => start(fetch, healthUrl), {
        onAnswer: () => init.method === 'GET' && attempts.length === 1 && send(),
        onSilence: () => reject(new Error('it has stopped answering')),
      });
    });
    return await answered.response;
  } finally {
    stopWatching?.();
    for (const attempt of attempts) if (attempt !== answered) attempt.abort();
  }
}

function start(fetch: Fetch, address: string, init: RequestInit = {}): Attempt {
  const controller = new AbortController();
  const abort = (): void => controller.abort(init.signal?.reason);
  if (init.signal?.aborted) abort();
  init.signal?.addEventListener('abort', abort, { once: true });
  return { response: fetch(address, { ...init, signal: controller.signal }), abort };
}

/** Any answer counts, a proxy's refusal too. Returns the function that ends the watch. */
function watchHealth(
  ask: () => Attempt,
  { onAnswer, onSilence }: Record<'onAnswer' | 'onSilence', () => void>,
): () => void {
  let check: Attempt | undefined;
  let unanswered = 0;
  const ticker = setInterval(() => {
    check?.abort();
    if (unanswered++ === UNANSWERED_CHECKS) return onSilence();
    check = ask();
    check.response.then(
      () => {
        unanswered = 0;
        onAnswer();
      },
      () => {},
    );
  }, CHECK_MS);
  return () => {
    clearInterval(ticker);
    check?.abort();
  };
}
