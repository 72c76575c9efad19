import { ArenaFullError, MAX_ARENA_BYTES, column, indices, simd, withArena } from '@tailrun/kernels';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';

const SENTINEL = 1e9;
/** Whole numbers add up without rounding, in any order. */
const pairs = fc.array(fc.tuple(fc.integer({ min: -99, max: 99 }), fc.integer({ min: -99, max: 99 })), {
  minLength: 1,
  maxLength: 9,
});

/** A column with values after its end that would spoil any result that read them. */
function guarded(values, sentinel = SENTINEL) {
  const result = column(values.length + 3).fill(sentinel);
  result.set(values);
  return result;
}

function forAnyCount(check) {
  const property = fc.property(pairs, (rows) =>
    withArena(() =>
      check(
        rows.map(([x]) => x),
        rows.map(([, y]) => y),
      ),
    ),
  );
  fc.assert(property, { seed: 1, numRuns: 60 });
}

const total = (values) => values.reduce((sum, value) => sum + value, 0);

describe('kernels on odd and even counts', () => {
  it.each([
    ['affine', (n, out, x) => simd.affine(n, out, x, 2, 3), (x) => 2 * x + 3],
    ['addScaled', (n, out, x) => simd.addScaled(n, out, x, 2), (x) => SENTINEL + 2 * x],
    ['combine', (n, out, x, y) => simd.combine(n, out, x, 2, y, -3), (x, y) => 2 * x - 3 * y],
    ['multiply', simd.multiply, (x, y) => x * y],
    ['addProduct', simd.addProduct, (x, y) => SENTINEL + x * y],
    ['maximum', simd.maximum, Math.max],
    ['minimum', simd.minimum, Math.min],
    ['absolute', simd.absolute, Math.abs],
    ['exceeds', (n, out, x) => simd.exceeds(n, out, x, 0), (x) => +(x > 0)],
    ['where', (n, out, x, y) => simd.where(n, out, x, x, y), (x, y) => (x > 0 ? x : y)],
  ])('%s writes every value, and at most one more', (_, kernel, expected) => {
    forAnyCount((x, y) => {
      const out = guarded(x.map(() => SENTINEL));
      kernel(x.length, out, guarded(x), guarded(y));
      expect([...out.subarray(0, x.length)]).toEqual(x.map((value, i) => expected(value, y[i])));
      expect([...out.subarray(x.length + (x.length % 2))]).toEqual(new Array(3 - (x.length % 2)).fill(SENTINEL));
    });
  });

  it('reductions read nothing past the count', () => {
    forAnyCount((x, y) => {
      const count = x.length;
      expect(simd.sum(count, guarded(x))).toBe(total(x));
      expect(simd.dot(count, guarded(x), guarded(y))).toBe(total(x.map((value, i) => value * y[i])));
      expect(simd.squaredDeviations(count, guarded(x), 5)).toBe(total(x.map((value) => (value - 5) ** 2)));
      expect(simd.countNonZero(count, guarded(x))).toBe(x.filter(Boolean).length);
      expect(simd.largest(count, guarded(x))).toBe(Math.max(...x));
      expect(simd.smallest(count, guarded(x, -SENTINEL))).toBe(Math.min(...x));
    });
  });

  it('findAbove lists the positions, and gather fetches them', () => {
    forAnyCount((x, y) => {
      const positions = indices(x.length + 1);
      const found = simd.findAbove(x.length, positions, guarded(x), guarded(y, 0));
      const out = column(found);
      simd.gather(found, out, guarded(x), positions);
      expect([...out]).toEqual(x.filter((value, i) => value > y[i]));
    });
  });
});

describe('the arena', () => {
  it('pads columns, so that an odd count leaves the next one alone', () => {
    withArena(() => {
      for (let length = 1; length <= 17; length += 2) {
        const [first, second] = [column(length), column(length)];
        simd.fill(length, first, 1);
        expect([...second]).toEqual(new Array(length).fill(0));
      }
    });
  });

  it('reuses memory after a scope ends or throws, and hands it out cleared', () => {
    let used;
    const failing = () =>
      withArena(() => {
        used = column(100).fill(7).byteOffset;
        throw new Error('stopped');
      });
    expect(failing).toThrow('stopped');
    withArena(() => {
      const again = column(100);
      expect(again.byteOffset).toBe(used);
      expect(again.every((value) => value === 0)).toBe(true);
    });
  });

  it('keeps columns valid through nested scopes and while memory grows', () => {
    withArena(() => {
      const outer = column(3).fill(2);
      withArena(() => column(5_000_000).fill(9));
      column(3).fill(9);
      simd.affine(3, outer, outer, 2, 0);
      expect([...outer]).toEqual([4, 4, 4]);
    });
  });

  it('refuses to pass its limit, and goes on working', () => {
    withArena(() => {
      expect(() => column(MAX_ARENA_BYTES / 8)).toThrow(ArenaFullError);
      expect(simd.sum(2, column(2).fill(1))).toBe(2);
    });
  });
});
