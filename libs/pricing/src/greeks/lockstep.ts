// Prices several problems on the normals of one. They share its noise and its change of measure, which are most of the
// cost of a path.
import { column, log, simd, type Column, type Random } from '@tailrun/kernels';
import { BLOCK_SIZE } from '../problem/block';
import type { Problem } from '../problem/problem';
import type { CoupledPath } from '../sampling/coupling';
import type { PathSampling } from '../sampling/frozen';
import { noiseFor } from '../sampling/frozen-paths';
import { Sampler } from '../sampling/sampler';
import { zeros, type Vector } from '../vectors';
import type { NormalMap } from './same-paths';
import { MIDDLE } from './stencil';

/** The problem as the method simulates it. */
export function simulated(problem: Problem, { prepare, proposal }: PathSampling): Problem {
  const prepared = prepare?.(problem) ?? problem;
  return proposal?.family.crossings === 'sampled' ? prepared.with({ crossings: 'sampled' }) : prepared;
}

/**
 * For each size, the price of each problem. They are `simulated` ones, and the middle one leads. The others take its
 * normals as they are, or through their `maps`.
 */
export function inLockstep(
  problems: readonly Problem[],
  paths: PathSampling,
  sizes: readonly number[],
  random: Random,
  maps?: readonly (readonly NormalMap[] | undefined)[],
): Vector[] {
  const coupled = problems.flatMap((problem, node) => (node === MIDDLE ? [] : coupledPath(problem, maps?.[node])));
  const sampler = new Sampler({ fine: problems[MIDDLE], proposal: paths.proposal, coupled }, random);
  const blocks = coupled.map(({ block }) => block).toSpliced(MIDDLE, 0, sampler.fine);
  const freshNoise = noiseFor(sampler.problem, paths, random);
  return sizes.map((size) => {
    let sums = zeros(blocks.length);
    sampler.drawWeighted(size, freshNoise(), () => {
      sums = blocks.map(({ count, payoff }, node) => sums[node] + simd.sum(count, payoff));
    });
    return sums.map((sum) => sum / size);
  });
}

/** With z′ = shift + factor·z in place of z, a payoff keeps its mean if it is weighted by factor·φ(z′) ÷ φ(z). */
function coupledPath(problem: Problem, maps?: readonly NormalMap[]): CoupledPath {
  const normals: Column[] = [];
  const block = { ...problem.createBlock(), normals };
  const [mapped, logWeight, sum] = [column(BLOCK_SIZE), column(BLOCK_SIZE), block.scratch[0]];
  const logFactors = maps?.reduce((total, { factor }) => total + log(factor), 0) ?? 0;

  function mapFirstNormal({ shift, factor }: NormalMap): void {
    if (shift === 0 && factor === 1) return;
    const [{ count }, [normal]] = [block, normals];
    simd.affine(count, mapped, normal, factor, shift);
    // (z² − z′²)/2 = (z + z′)/2 × (z − z′)
    simd.combine(count, sum, normal, 0.5, mapped, 0.5);
    simd.combine(count, block.scratch[1], normal, 1, mapped, -1);
    simd.addProduct(count, logWeight, sum, block.scratch[1]);
    normals[0] = mapped;
  }

  return {
    block,
    state: [...block.state, logWeight],
    start(count) {
      problem.start(block, count);
      simd.fill(count, logWeight, logFactors);
    },
    follow(leading, { index, isLast }) {
      for (let driver = 0; driver < leading.length; driver++) normals[driver] = leading[driver];
      if (maps) mapFirstNormal(maps[index]);
      problem.advance(block, problem.grid.steps[index]);
      if (!isLast) return;
      problem.settle(block);
      if (!maps) return;
      simd.exponentials(block.count, logWeight, logWeight);
      simd.multiply(block.count, block.payoff, block.payoff, logWeight);
    },
  };
}
