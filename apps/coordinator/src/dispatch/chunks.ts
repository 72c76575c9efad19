/** Consecutive groups whose weights add up to no more than `limit`. An item that is heavier than that goes alone. */
export function* chunks<Item>(
  items: Iterable<Item>,
  limit: number,
  weigh: (item: Item) => number = () => 1,
): Generator<Item[]> {
  let chunk: Item[] = [];
  let weight = 0;
  for (const item of items) {
    if (chunk.length > 0 && weight + weigh(item) > limit) {
      yield chunk;
      chunk = [];
      weight = 0;
    }
    chunk.push(item);
    weight += weigh(item);
  }
  if (chunk.length > 0) yield chunk;
}
