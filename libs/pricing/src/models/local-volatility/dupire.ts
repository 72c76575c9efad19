// Dupire's formula. In total variance and log moneyness, rates and yields drop out of it: the local variance is
// ∂w/∂t ÷ `densityRatio` (Gatheral 2006).
import { exp, log1p } from '@tailrun/kernels';
import type { Vector } from '../../vectors';
import type { ForwardCurve } from './forward';
import type { ImpliedSurface } from './implied-surface';
import { densityRatio, jetSum } from './smile';
import { locate, type Jet } from './spline';
import type { LocalVariance } from './step-table';

/** The part of the spot that is above the reserve and so moves, where there is next to none. */
const LEAST_MOVING_SHARE = 1e-6;

export function dupire(surface: ImpliedSurface, forwards: ForwardCurve): LocalVariance {
  const times = [...new Set([...surface.times, ...forwards.times])].sort((a, b) => a - b);

  /** From one of those times to the next, the nodes keep their moneyness and their total variance is linear. */
  function precisionsFrom(start: number, nodes: Vector): (time: number) => Vector {
    const { forward, reserve } = forwards.at(start);
    const share = reserve / forward;
    const moving = nodes.map((node) => (share > 0 ? Math.max(1 - share * exp(-node), LEAST_MOVING_SHARE) : 1));
    const moneyness = nodes.map((node, i) => node + log1p(moving[i] - 1) - log1p(-share));
    const row = surface.rowAt(start);
    const before = onCells(moneyness, (k) => surface.before(row, k));
    const growth = onCells(moneyness, (k) => surface.growth(row, k));
    return (time) =>
      moneyness.map((k, i) => {
        const density = densityRatio(k, jetSum(before[i], growth[i], time - surface.times[row]));
        return density / (growth[i].value * moving[i] * moving[i]);
      });
  }

  return {
    times,
    forward: (time) => forwards.at(time).forward,
    meanVariance: (horizon) => surface.totalVariance(horizon, 0).value / horizon,
    precisionsOn(nodes) {
      const stretches: ((time: number) => Vector)[] = [];
      return (time) => {
        const { index } = locate(times, time);
        return (stretches[index] ??= precisionsFrom(times[index], nodes))(time);
      };
    },
  };
}

/** The curvature is the mean over each node's cell, since between rounded quotes it zigzags faster than the nodes. */
function onCells(nodes: Vector, jetAt: (k: number) => Jet): Jet[] {
  const edges = [nodes[0], ...nodes.map((k, i) => (k + (nodes[i + 1] ?? k)) / 2)];
  const slopes = edges.map((k) => jetAt(k).slope);
  return nodes.map((k, i) => {
    const { value, slope } = jetAt(k);
    return { value, slope, curvature: (slopes[i + 1] - slopes[i]) / (edges[i + 1] - edges[i]) };
  });
}
