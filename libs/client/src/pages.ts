import type { Page } from '@tailrun/documents';

/** Walks a list route from page to page, fetching each only when it is needed. */
export async function* everyItem<Item>(fetchPage: (cursor?: string) => Promise<Page<Item>>): AsyncGenerator<Item> {
  let cursor: string | undefined;
  do {
    const page = await fetchPage(cursor);
    yield* page.items;
    cursor = page.next ?? undefined;
  } while (cursor !== undefined);
}

export async function collect<Item>(items: AsyncIterable<Item>, limit = Infinity): Promise<Item[]> {
  const collected: Item[] = [];
  for await (const item of items) {
    if (collected.push(item) >= limit) break;
  }
  return collected;
}
