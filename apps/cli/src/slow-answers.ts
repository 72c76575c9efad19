import { coordinatorUrl } from './environment';

/** Node's fetch waits five minutes for an answer, and that to a replay or a deletion comes only when it is done. */
export async function allowSlowAnswers(): Promise<void> {
  // Any other coordinator is reached by leanFetch, which waits for as long as it takes.
  if (!coordinatorUrl()) return;
  const { default: undici } = await import('undici');
  undici.setGlobalDispatcher(new undici.Agent({ headersTimeout: 0 }));
}
