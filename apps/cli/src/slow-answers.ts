/** Node's fetch waits five minutes for an answer, and that to a replay or a deletion comes only when it is done. */
export async function allowSlowAnswers(): Promise<void> {
  const { default: undici } = await import('undici');
  undici.setGlobalDispatcher(new undici.Agent({ headersTimeout: 0 }));
}
