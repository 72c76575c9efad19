import { column, simd } from '@tailrun/kernels';
import { BLOCK_SIZE, inBlocks } from '../problem/block';
import type { Problem } from '../problem/problem';
import { plainPaths, type DrawPaths } from '../sampling/draw-paths';
import { sumOf } from '../vectors';
import type { Proposal } from './cross-entropy';
import { TiltedPaths, type Component } from './measures/piecewise-tilt';

/** Draws from the proposal, a fixed number of paths from each component, and weighs them by the whole mixture. */
export function proposalPaths(problem: Problem, { layout, mixture }: Proposal): DrawPaths {
  if (mixture.length === 0) return plainPaths(problem);
  const paths = new TiltedPaths(problem, layout, BLOCK_SIZE);
  const weights = column(BLOCK_SIZE);
  return (total, source, tally) => {
    const allotted = allot(mixture, total);
    for (const { schedule, count: own } of allotted) {
      inBlocks(own, (count) => {
        paths.simulate(count, schedule, source);
        paths.logWeights(allotted, weights);
        simd.exponentials(count, weights, weights);
        tally.add(paths.block, weights);
      });
    }
  };
}

/** Small components get more than their share of the price, at least one path, since that share is itself uncertain. */
function allot(mixture: Component[], total: number): (Component & { count: number })[] {
  const claims = mixture.map(({ share }) => share + Math.sqrt(share) / 4);
  const allClaims = sumOf(claims);
  const counts = claims.map((claim) => Math.max(Math.round((total * claim) / allClaims), 1));
  const allCounts = sumOf(counts);
  return mixture.map(({ schedule }, i) => ({ schedule, count: counts[i], share: counts[i] / allCounts }));
}

const MOST_DRIFTS_SHOWN = 12;

/** For diagnostics: the largest component's tilts over time, and the share of each component. */
export function describeProposal({ layout, mixture }: Proposal, { grid }: Problem): Record<string, unknown> {
  const times = Array.from(
    { length: layout.stretches },
    (_, stretch) => ((stretch + 0.5) * grid.maturity) / layout.stretches,
  );
  const schedule = mixture[0]?.schedule ?? [];
  const phaseNames = layout.phases === 1 ? [''] : [', before the touch', ', after the touch'];
  const drifts = (schedule[0] ?? []).flatMap((_, d) =>
    phaseNames.map((phaseName, phase) => ({
      name: `driver ${d + 1}${phaseName}`,
      times,
      values: times.map((_time, stretch) => schedule[stretch * layout.phases + phase][d]),
    })),
  );
  return { drifts: drifts.slice(0, MOST_DRIFTS_SHOWN), componentShares: mixture.map(({ share }) => share) };
}
