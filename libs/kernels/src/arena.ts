import { heapStart } from '../generated/kernels';
import { memory } from './instance';

/**
 * One value per path, in the kernels' memory. Kernels work on pairs, so with an odd count they also write the next
 * value: columns are padded for that, and a `subarray` given to a kernel must start at an even index.
 */
export type Column = Float64Array;

const PAGE_BYTES = 65_536;
const CACHE_LINE = 64;
export const MAX_ARENA_BYTES = 2_000_000_000;

export class ArenaFullError extends Error {
  constructor() {
    super(`The run needs more than the limit of ${MAX_ARENA_BYTES / 1e9} GB of memory. Use fewer samples or steps.`);
  }
}

let top = heapStart();
let buffer = memory.buffer;
/** Stands for the innermost `withArena`. */
let arena = {};

function reserve(bytes: number): number {
  const start = Math.ceil(top / CACHE_LINE) * CACHE_LINE;
  // The spare line is the padding. It also keeps equal columns from all falling into the same cache sets.
  const end = start + bytes + CACHE_LINE;
  if (!(end <= MAX_ARENA_BYTES)) throw new ArenaFullError();
  if (end > buffer.byteLength) {
    memory.grow(Math.ceil((end - buffer.byteLength) / PAGE_BYTES));
    buffer = memory.buffer;
  }
  // Cleared with its padding, so that nothing an earlier run left can reach this one.
  new Float64Array(buffer, start, Math.ceil((end - start) / 8) - 1).fill(0);
  top = end;
  return start;
}

/** A column of zeros, which lives until the enclosing `withArena` returns. */
export function column(length: number): Column {
  const start = reserve(8 * length);
  return new Float64Array(buffer, start, length);
}

export function columns(count: number, length: number): Column[] {
  return Array.from({ length: count }, () => column(length));
}

export function indices(length: number): Int32Array {
  const start = reserve(4 * length);
  return new Int32Array(buffer, start, length);
}

/** Frees every column that `work` allocates. Calls may nest. */
export function withArena<Result>(work: () => Result): Result {
  const [mark, outer] = [top, arena];
  arena = {};
  try {
    return work();
  } finally {
    [top, arena] = [mark, outer];
  }
}

/** Remembers a value that holds columns, and makes it anew in another arena than theirs. */
export function perArena<Value>(make: () => Value): () => Value {
  let made: { value: Value; owner: object } | undefined;
  return () => (made?.owner === arena ? made : (made = { value: make(), owner: arena })).value;
}
