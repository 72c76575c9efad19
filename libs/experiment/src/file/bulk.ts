import { formatCount } from '@tailrun/documents';
import { LIMITS } from '../limits';
import { refuseAt, refuseValueCount, type Place } from './node';

/**
 * Refuses a text whose punctuation alone shows it to be past the limits. Parsing takes some microseconds a value,
 * so finding that out from the parser would take many seconds.
 */
export function refuseBulk(text: string, origin: Place): void {
  let [line, items, keys, collections, itemsInList] = [1, 0, 0, 0, 0];
  for (const [mark] of text.matchAll(/[\n,:[{]|-(?=\s)/g)) {
    if (mark === '\n') line++;
    else if (mark === ',' || mark === '-') [items, itemsInList] = [items + 1, itemsInList + 1];
    else if (mark === ':') [keys, itemsInList] = [keys + 1, 0];
    else [collections, itemsInList] = [collections + 1, 0];

    if (line > LIMITS.lines) refuseAt(origin, `There are more lines than the limit of ${formatCount(LIMITS.lines)}.`);
    if (itemsInList >= LIMITS.points) {
      refuseAt(
        { ...origin, line },
        `This list reaches the limit of ${formatCount(LIMITS.points)} values. Write it as a range, or split it.`,
      );
    }
    if (Math.max(items, keys, collections) > LIMITS.values) refuseValueCount({ ...origin, line });
  }
}
