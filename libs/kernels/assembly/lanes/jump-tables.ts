// A cache of tables that turn a normal into a step's jumps, one for each expected number of them. Nodes are found on
// first use, each from that number alone, so what is in the cache changes only the speed and never a result.
import { Column, PAIR, above, both, bytes, firstLane, get, read } from './arithmetic';
import { quantile } from './gaussian';

/** The address of a table's nodes, which are pairs of doubles and start as zeros. */
export type JumpTable = usize;
export const TABLE_NODES = 256;

// What a table holds: the total of exponential jumps, or the thresholds between numbers of jumps.
export const TOTALS = 0;
export const COUNTS = 1;

/** Uneven dates need a table for each length of step. Two that share a slot are only rebuilt more often. */
const SLOT_BITS = 8;
/** Before its nodes a slot has its key and its threshold. */
const SLOT_BYTES = (1 + TABLE_NODES) * 16;
const SLOTS = memory.data(SLOT_BYTES << SLOT_BITS, 16);

/** The expected number is cut to 12 digits, so that steps whose lengths differ by rounding share a table. */
const DROPPED_BITS: u64 = 0xfff;

export function jumpTable(kind: i32, expectedJumps: f64): JumpTable {
  const rounded = (reinterpret<u64>(expectedJumps) + DROPPED_BITS / 2) & ~DROPPED_BITS;
  // No key is 0, which marks an empty slot.
  const key = rounded | ((kind + 1) as u64);
  const slot = SLOTS + (((key * 0x9e3779b97f4a7c15) >> (64 - SLOT_BITS)) as usize) * SLOT_BYTES;
  if (load<u64>(slot) !== key) {
    memory.fill(slot, 0, SLOT_BYTES);
    store<u64>(slot, key);
    store<f64>(slot, -firstLane(quantile(both(-Math.expm1(-reinterpret<f64>(rounded))))), 8);
  }
  return slot + PAIR;
}

export function expectedJumpsOf(table: JumpTable): f64 {
  return reinterpret<f64>(load<u64>(table - PAIR) & ~DROPPED_BITS);
}

/** Normals at or below this give no jump. On a fine grid most do. */
export function noJumpThreshold(table: JumpTable): f64 {
  return load<f64>(table - 8);
}

/** The first path, from `start` on, whose normal is above the threshold. It is `count` or more if none is. */
export function nextAbove(count: i32, normal: Column, threshold: f64, start: i32): i32 {
  if (start < count && get(normal, start) > threshold) return start;
  for (let i = (start + 1) & ~1; i < count; i += 2) {
    const lanes = i64x2.bitmask(above(read(normal + bytes(i)), both(threshold)));
    if (lanes !== 0) return i + ctz(lanes);
  }
  return count;
}
