import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

let isDone = false;

/**
 * With memory to spare, V8 lets the heap grow to four times what is live, which doubles the size of a busy coordinator.
 * A change of flags voids all cached bytecode, Node's own too, so this waits for the end of the start, or for real work.
 */
export function collectGarbageSooner(): void {
  if (isDone) return;
  isDone = true;
  setFlagsFromString('--heap-growing-percent=50');
  // The limit now in force was set at the last collection, so it takes another to lower it.
  setFlagsFromString('--expose-gc');
  runInNewContext('gc()');
}
