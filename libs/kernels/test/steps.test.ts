// Each kernel beside its textbook form, written out for one path.
import { column, normalCdf, simd, withArena } from '@tailrun/kernels';
import { describe, expect, it } from 'vitest';

function columnOf(values) {
  const result = column(values.length);
  result.set(values);
  return result;
}

/** Points that fall on no table's nodes. */
function range(from, to, count) {
  return Array.from({ length: count }, (_, i) => from + ((to - from) * (i + 1 / Math.PI)) / count);
}

const worst = (errors) => Math.max(...errors.map(Math.abs));

describe('the quadratic-exponential step', () => {
  /** Andersen (2008), sections 3.2.4 and 4.3.2, with no carry. */
  function andersen({ kappa, theta, xi, rho, dt }, v, z, own) {
    const decay = Math.exp(-kappa * dt);
    const mean = theta + (v - theta) * decay;
    const psi = (((xi * xi * (1 - decay)) / kappa) * (v * decay + (theta * (1 - decay)) / 2)) / mean ** 2;
    const k2 = (dt / 2) * ((kappa * rho) / xi - 0.5) + rho / xi;
    const k3 = (dt / 2) * (1 - rho * rho);
    const A = k2 + k3 / 2;
    let next, logMoment;
    if (psi <= 1.5) {
      const b2 = 2 / psi - 1 + Math.sqrt((2 / psi) * (2 / psi - 1));
      const a = mean / (1 + b2);
      next = a * (Math.sqrt(b2) + z) ** 2;
      logMoment = (A * b2 * a) / (1 - 2 * A * a) - Math.log(1 - 2 * A * a) / 2;
    } else {
      const p = (psi - 1) / (psi + 1);
      const beta = (1 - p) / mean;
      next = Math.max(Math.log((1 - p) / normalCdf(-z)) / beta, 0);
      logMoment = Math.log(p + (beta * (1 - p)) / (beta - A));
    }
    return { next, move: k2 * next - logMoment - (k3 * v) / 2 + Math.sqrt(k3 * (v + next)) * own };
  }

  // More than one chunk, and an odd count.
  const paths = [0, 1e-9, 1e-4, 0.002, 0.004, 0.03, 0.5].flatMap((v) =>
    [...range(-4, 4, 70), ...range(-36, 36, 31)].map((z) => ({ v, z, own: Math.sin(z) })),
  );

  function step({ kappa, theta, xi, rho, dt }) {
    return withArena(() => {
      const [v, z, own] = ['v', 'z', 'own'].map((name) => columnOf(paths.map((path) => path[name])));
      const [x, integrated] = [column(paths.length), column(paths.length)];
      const share = Math.sqrt(1 - rho * rho);
      simd.stepHestonQe(paths.length, x, v, z, own, share, integrated, kappa, kappa * theta, xi, rho, 0, dt);
      return paths.map((_, i) => ({ next: v[i], move: x[i] }));
    });
  }

  const violated = { kappa: 3, theta: 0.03, xi: 1.1, rho: -0.7, dt: 1 / 252 };

  it.each([
    {},
    { dt: 1 / 66 },
    { dt: 0.5 },
    { rho: 1 },
    { rho: -1, dt: 0.1 },
    { kappa: 1e-3 },
    { kappa: 1000, xi: 10, rho: 0.1, dt: 1 },
    { xi: 0.01 },
  ])("is Andersen's in both branches and far into the tails, with %o", (changes) => {
    const model = { ...violated, ...changes };
    const errors = step(model).flatMap(({ next, move }, i) => {
      const truth = andersen(model, paths[i].v, paths[i].z, paths[i].own);
      return [(next - truth.next) / (1 + truth.next), (move - truth.move) / (1 + Math.abs(truth.move))];
    });
    expect(worst(errors)).toBeLessThan(1e-9);
  });

  it.each([0, 1e-160, 1e-12])('is a Gaussian step at ξ = %d, and a variance of 0 with no inflow stays there', (xi) => {
    const { dt, rho } = violated;
    const errors = step({ ...violated, kappa: 0, xi }).flatMap(({ next, move }, i) => {
      const { v, z, own } = paths[i];
      return [next - v, move + (v * dt) / 2 - Math.sqrt(v * dt) * (rho * z + Math.sqrt(1 - rho * rho) * own)];
    });
    expect(worst(errors)).toBeLessThan(1e-10);
  });
});

describe('the total of exponential jumps', () => {
  /** P(total > size) = Σ P(n jumps)·P(a gamma of shape n > size) */
  function survival(size, expected) {
    let [poisson, term, gammaTail, total] = [Math.exp(-expected), Math.exp(-size), 0, 0];
    for (let n = 1; n < 600; n++) {
      poisson *= expected / n;
      gammaTail += term;
      term *= size / n;
      total += poisson * gammaTail;
    }
    return total;
  }

  const normals = range(-7, 25, 401);

  function totals(expected, values = normals) {
    return withArena(() => {
      const x = column(values.length);
      simd.addJumps(values.length, x, columnOf(values), expected, 1);
      return [...x];
    });
  }

  it.each([1e-7, 0.01, 0.7, 3.6, 10, 60])('is exceeded as often as its normal, with %d expected', (expected) => {
    const errors = totals(expected).map((size, i) => {
      const tail = normalCdf(-normals[i]);
      return survival(size, expected) / Math.min(tail, -Math.expm1(-expected)) - 1;
    });
    expect(worst(errors)).toBeLessThan(1e-7);
  });

  it('does not depend on what the cache holds', () => {
    const before = totals(2.5);
    for (const expected of range(0.1, 5, 3000)) totals(expected, [3]);
    expect(totals(2.5, normals.toReversed())).toEqual(before.toReversed());
  });
});

describe('the number of normal jumps', () => {
  /** P(from ≤ number < to) */
  function poisson(expected, from, to) {
    let [logChance, total] = [-expected, 0];
    for (let n = 0; n < to; n++) {
      if (n >= from) total += Math.exp(logChance);
      logChance += Math.log(expected / (n + 1));
    }
    return total;
  }

  it.each([1e-9, 0.002, 0.9, 25, 900])('is the quantile of its normal, with %d expected', (expected) => {
    const normals = range(-7, 30, 201);
    withArena(() => {
      const [numbers, totals] = [column(normals.length), column(normals.length)];
      const sizes = column(normals.length).fill(2);
      simd.addNormalJumps(normals.length, numbers, columnOf(normals), sizes, expected, 1, 0);
      simd.addNormalJumps(normals.length, totals, columnOf(normals), sizes, expected, -0.5, 3);
      for (const [i, n] of numbers.entries()) {
        const tail = normalCdf(-Math.abs(normals[i]));
        const [without, withIt] =
          normals[i] > 0
            ? [poisson(expected, n + 1, n + 500), poisson(expected, n, n + 500)]
            : [poisson(expected, 0, n), poisson(expected, 0, n + 1)];
        expect(without).toBeLessThan(tail);
        expect(withIt).toBeGreaterThan(tail);
        expect(totals[i]).toBeCloseTo(-0.5 * n + 6 * Math.sqrt(n), 10);
      }
    });
  });

  it("follows each path's own tilt, in a normal that draws the same number at the usual rate", () => {
    const normals = range(-3, 6, 90);
    const excessRates = normals.map((_, i) => [0, -0.5, 7][i % 3]);
    const numbersOf = (values, expected) => {
      const numbers = column(values.length);
      simd.addNormalJumps(values.length, numbers, columnOf(values), column(values.length), expected, 1, 0);
      return [...numbers];
    };
    withArena(() => {
      const [tilted, roots, totals] = [columnOf(normals), column(normals.length), column(normals.length)];
      simd.tiltCounts(normals.length, tilted, roots, totals, columnOf(excessRates), 0.3);
      const wanted = normals.map((normal, i) => numbersOf([normal], (1 + excessRates[i]) * 0.3)[0]);
      expect(Math.max(...wanted)).toBeGreaterThan(10);
      expect([...totals]).toEqual(wanted);
      expect(numbersOf([...tilted], 0.3)).toEqual(wanted);
    });
  });
});

describe('a bridge over a step', () => {
  const bridges = range(-0.12, 0.22, 15).flatMap((from) =>
    range(-0.13, 0.21, 15).flatMap((to) => [1e-4, 1e-3, 0.02].map((variance) => ({ from, to, variance }))),
  );

  function touchChance({ from, to, variance }, lower, upper) {
    if (Math.min(from, to) <= lower || Math.max(from, to) >= upper) return 1;
    const term = (product) => Math.exp((-2 * product) / variance);
    let chance = 0;
    for (let image = 0; image < 30; image++) {
      const offset = image * (upper - lower);
      chance += term((from - lower + offset) * (to - lower + offset));
      chance += term((upper - from + offset) * (upper - to + offset));
      if (image > 0) chance -= term(offset * (offset + to - from)) + term(offset * (offset - to + from));
    }
    return chance;
  }

  const inputs = () => ['from', 'to', 'variance'].map((name) => columnOf(bridges.map((bridge) => bridge[name])));
  const barriers = [
    [-0.1, 0.2],
    [-0.1, 1e12],
    [-1e12, 0.2],
  ];

  it.each(barriers)('keeps the relative accuracy of a tiny chance of touching %d or %d', (lower, upper) => {
    withArena(() => {
      const [touches, survives] = [column(bridges.length), column(bridges.length)];
      simd.bridgeChances(bridges.length, touches, survives, ...inputs(), lower, upper);
      const errors = bridges.flatMap((bridge, i) => {
        const truth = touchChance(bridge, lower, upper);
        return [(touches[i] - truth) / (truth + 1e-280), survives[i] + truth - 1];
      });
      expect(worst(errors)).toBeLessThan(1e-11);
    });
  });

  it.each(barriers)('touches %d or %d just where Φ of its normal is below that chance', (lower, upper) => {
    withArena(() => {
      const clearance = column(bridges.length);
      for (const z of range(-20, 4, 25)) {
        simd.sampleClearance(bridges.length, clearance, ...inputs(), column(bridges.length).fill(z), lower, upper);
        const touched = bridges.map((bridge) => normalCdf(z) < touchChance(bridge, lower, upper));
        expect(Array.from(clearance, (distance) => distance < 0)).toEqual(touched);
      }
    });
  });
});
