import { cos } from '@tailrun/kernels';
import { sum, type Bounded } from './bounded';

/** A quadrature rule on [0, 1], its nodes ascending. */
export interface Rule {
  nodes: number[];
  weights: number[];
}

const rules = new Map<number, Rule>();

export function gaussLegendre(order: number): Rule {
  let rule = rules.get(order);
  if (!rule) {
    const roots = Array.from({ length: order }, (_, index) => legendreRoot(order, index));
    rule = {
      nodes: roots.map((x) => (1 - x) / 2),
      weights: roots.map((x) => {
        const { slope } = legendre(order, x);
        return 1 / ((1 - x * x) * slope * slope);
      }),
    };
    rules.set(order, rule);
  }
  return rule;
}

function legendreRoot(order: number, index: number): number {
  let x = cos((Math.PI * (index + 0.75)) / (order + 0.5));
  // The guess has three digits, and Newton's method doubles them each time.
  for (let iteration = 0; iteration < 5; iteration++) {
    const { value, slope } = legendre(order, x);
    x -= value / slope;
  }
  return x;
}

function legendre(order: number, x: number): { value: number; slope: number } {
  let previous = 1;
  let value = x;
  for (let degree = 2; degree <= order; degree++) {
    [previous, value] = [value, ((2 * degree - 1) * x * value - (degree - 1) * previous) / degree];
  }
  return { value, slope: (order * (x * value - previous)) / (x * x - 1) };
}

type Integrand = (x: number) => number;

/** Exact to rounding where the integrand changes by no more than a few factors of e. */
export function integrateSmooth(integrand: Integrand, from: number, to: number): number {
  const { nodes, weights } = gaussLegendre(16);
  let total = 0;
  for (let i = 0; i < nodes.length; i++) total += weights[i] * integrand(from + (to - from) * nodes[i]);
  return total * (to - from);
}

const PANEL_TOLERANCE = 1e-11;
const MAX_BISECTIONS = 10;

/** Integrates a positive function by bisecting equal panels, which must be fine enough to notice every peak. */
export function integrate(integrand: Integrand, from: number, to: number, panels = 1): Bounded {
  const edges = Array.from({ length: panels + 1 }, (_, index) => from + ((to - from) * index) / panels);
  const coarse = edges.slice(1).map((end, index) => integrateSmooth(integrand, edges[index], end));
  const allowance = PANEL_TOLERANCE * coarse.reduce((total, part) => total + Math.abs(part), 0);

  function bisect(start: number, end: number, whole: number, depth: number): Bounded {
    const middle = (start + end) / 2;
    const left = integrateSmooth(integrand, start, middle);
    const right = integrateSmooth(integrand, middle, end);
    const error = Math.abs(left + right - whole);
    if (!(error > allowance) || depth === MAX_BISECTIONS) return { value: left + right, error };
    return sum(bisect(start, middle, left, depth + 1), bisect(middle, end, right, depth + 1));
  }

  return sum(...coarse.map((whole, index) => bisect(edges[index], edges[index + 1], whole, 1)));
}
