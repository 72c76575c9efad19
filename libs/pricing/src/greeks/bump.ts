import type { Problem } from '../problem/problem';
import type { Warning } from '../warning';

/** A way to move a point by an amount x, so that its price is a function f(x). */
export interface Bump {
  greeks: readonly Greek[];
  /** How far x must go for the price to change much, unless it is that of a rare event. */
  scale: number;
  /** How far x can go either way before it meets a bound, a barrier or a kink. */
  room: { up: number; down: number };
  /** Whether any move makes a problem of another kind, as from no jumps to some. The price's tuning is then no use. */
  changesKind: boolean;
  warnings: readonly Warning[];
  problemAt(x: number): Problem;
}

/** first × f′(0) + second × f″(0) */
export interface Greek {
  name: string;
  first: number;
  second: number;
}
