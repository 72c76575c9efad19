import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { collectGarbageSooner } from '../heap';

const ITEMS_PER_BLOCK = 250;
const LONG_LIST = 2000;

/** A list of JSON values that is kept compressed. A planned point takes a kilobyte as objects, and 60 bytes here. */
export class PackedList<Item> implements Iterable<Item> {
  length = 0;
  private readonly blocks: Uint8Array[] = [];
  private unpacked: Item[] = [];

  push(item: Item): void {
    // Planning holds the event loop, so no timer could do this in time.
    if (++this.length === LONG_LIST) collectGarbageSooner();
    if (this.unpacked.push(item) < ITEMS_PER_BLOCK) return;
    // A copy, since zlib's result is a view of a larger buffer.
    this.blocks.push(new Uint8Array(deflateRawSync(JSON.stringify(this.unpacked), { level: 1 })));
    this.unpacked = [];
  }

  *[Symbol.iterator](): Generator<Item> {
    for (const block of this.blocks) yield* JSON.parse(inflateRawSync(block).toString()) as Item[];
    yield* this.unpacked;
  }
}
