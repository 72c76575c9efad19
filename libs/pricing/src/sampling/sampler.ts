// The one loop that draws independent paths. Its noise, its measure and its coarse level are chosen apart.
import { column, indices, simd, type Column, type Random } from '@tailrun/kernels';
import { corridor, type Corridor } from '../capabilities/conditioning';
import { BLOCK_SIZE, blocksOf, type Block } from '../problem/block';
import type { Problem } from '../problem/problem';
import { coupleCoarsePath, type CoupledPath } from './coupling';
import { LikelihoodRatio, densitiesOf, type Component, type Measure, type Proposal } from './measure';
import { independentNormals, type NoiseSource } from './noise';
import { smoothed, smoothedOverFineStep } from './smoothing';
import { Tally } from './tally';

/** What is sampled: the payoff on a grid, less that on a coarser grid if there is one. */
export interface Grids {
  fine: Problem;
  coarse?: Problem;
}

export interface Sampling<Kind extends Measure = Measure> extends Grids {
  /** Without one, paths come from the model itself. */
  proposal?: Proposal<Kind>;
  /** Whether to smooth a digital's last step and to drop knocked-out paths. Both keep the mean, but not each path. */
  shortcuts?: boolean;
  /** Paths with a larger likelihood ratio count for nothing, and are left to another method. */
  maxWeight?: number;
  /** Further paths on the same normals, which get the same weights. They rule out `shortcuts`. */
  coupled?: readonly CoupledPath[];
}

/** Knocked-out paths are looked for every so many steps, and dropped once they are this share of the block. */
const DROPPING = { interval: 8, share: 0.1 };

export class Sampler<Kind extends Measure = Measure> {
  /** The fine grid as it is simulated. */
  readonly problem: Problem;
  readonly fine: Block;
  readonly coarse?: Block;
  readonly measure?: Kind;
  private readonly mixture: readonly Component[];
  private readonly coarsePath?: CoupledPath;
  private readonly coupled: readonly CoupledPath[];
  private readonly blocks: Block[];
  private readonly dropsFrom?: Corridor;
  private readonly maxWeight: number;
  private readonly ratio: LikelihoodRatio;
  private readonly weights = column(BLOCK_SIZE);
  private readonly survivors = indices(BLOCK_SIZE + 1);

  constructor(
    { fine, coarse, proposal, shortcuts = false, maxWeight = Infinity, coupled = [] }: Sampling<Kind>,
    private readonly random: Random,
  ) {
    if (proposal?.family.crossings === 'sampled') {
      [fine, coarse] = [fine.with({ crossings: 'sampled' }), coarse?.with({ crossings: 'sampled' })];
    }
    if (shortcuts) [fine, coarse] = [smoothed(fine), coarse && smoothedOverFineStep(coarse, fine)];
    this.problem = fine;
    this.fine = fine.createBlock();
    this.coarsePath = coarse && coupleCoarsePath(fine, coarse, random);
    this.coarse = this.coarsePath?.block;
    this.coupled = this.coarsePath ? [this.coarsePath, ...coupled] : coupled;
    this.blocks = [this.fine, ...this.coupled.map(({ block }) => block)];
    this.dropsFrom = shortcuts ? fine.find(corridor) : undefined;
    this.measure = proposal?.family.on(fine);
    this.mixture = proposal?.mixture ?? [];
    this.maxWeight = maxWeight;
    this.ratio = new LikelihoodRatio(this.measure?.statistics ?? [], BLOCK_SIZE);
  }

  /** The weighted terms of an estimate: the fine payoffs less the coarse. */
  tally(paths: number, noise: NoiseSource = independentNormals(this.random)): Tally {
    const tally = new Tally();
    this.drawWeighted(paths, noise, () => tally.add(this.subtractCoarse()));
    return tally;
  }

  /** Calls `use` on each settled block, with `payoff` and `paying` multiplied by the likelihood ratio. */
  drawWeighted(paths: number, noise: NoiseSource, use: () => void): void {
    const { measure, mixture, weights } = this;
    if (!measure) return this.draw(paths, noise, mixture, use);
    const densities = densitiesOf(measure, mixture);
    this.draw(paths, noise, mixture, (count) => {
      this.ratio.writeLog(count, weights, densities);
      simd.exponentials(count, weights, weights);
      if (this.maxWeight < Infinity) for (let i = 0; i < count; i++) if (weights[i] > this.maxWeight) weights[i] = 0;
      for (const { payoff, paying } of this.blocks) {
        simd.multiply(count, payoff, payoff, weights);
        simd.multiply(count, paying, paying, weights);
      }
      use();
    });
  }

  /** Calls `use` on each settled block, with its size and the number of paths before it. */
  draw(
    paths: number,
    noise: NoiseSource,
    mixture: readonly Component[],
    use: (count: number, first: number) => void,
  ): void {
    // Systematic sampling: each component draws a run of paths whose length is share × paths on average.
    let reached = mixture.length > 1 ? this.random.uniform() : 0;
    const ends = mixture.map(({ share }, k) =>
      k < mixture.length - 1 ? Math.floor((reached += share * paths)) : paths,
    );
    const settings = mixture.map(({ parameters }) => this.measure?.settings?.(parameters) ?? parameters);
    for (const { count, first } of blocksOf(paths)) {
      for (const [k, parameters] of settings.entries()) {
        const [from, to] = [Math.max((ends[k - 1] ?? 0) - first, 0), Math.min(ends[k] - first, count)];
        if (from < to) this.measure?.parameters.forEach((values, j) => simd.fillRange(to, values, from, parameters[j]));
      }
      this.simulate(count, noise);
      use(count, first);
    }
  }

  /** Leaves the differences in the fine block, and returns it. */
  subtractCoarse(): Block {
    const { fine, coarse } = this;
    if (!coarse) return fine;
    simd.addScaled(fine.count, fine.payoff, coarse.payoff, -1);
    simd.addScaled(fine.count, fine.paying, coarse.paying, -1);
    return fine;
  }

  /** Takes `count` paths to maturity and settles them. Those that were dropped come last, and pay nothing. */
  private simulate(count: number, noise: NoiseSource): void {
    const { problem, fine, coupled, measure, dropsFrom } = this;
    problem.start(fine, count);
    for (const path of coupled) path.start(count);
    if (measure) for (const values of [...measure.statistics, ...measure.state]) simd.fill(count, values, 0);
    for (const step of problem.grid.steps) {
      noise.fill(fine, step);
      problem.advance(fine, step, measure?.step);
      for (const path of coupled) path.follow(fine.normals, step);
      if (dropsFrom && !step.isLast && (step.index + 1) % DROPPING.interval === 0) this.drop(dropsFrom, noise);
      if (fine.count === 0) break;
    }
    problem.settle(fine);
    for (const block of this.blocks) {
      block.payoff.fill(0, block.count, count);
      block.paying.fill(0, block.count, count);
      block.count = count;
    }
  }

  /** In a narrow corridor most steps would otherwise go to paths that can no longer pay on either grid. */
  private drop({ breach }: Corridor, noise: NoiseSource): void {
    const { fine, coarse = fine, measure, survivors } = this;
    const [leastBreach, threshold] = fine.scratch;
    simd.minimum(fine.count, leastBreach, breach(fine), breach(coarse));
    simd.fill(fine.count, threshold, Number.MIN_VALUE);
    const alive = simd.findAbove(fine.count, survivors, threshold, leastBreach);
    if (alive > (1 - DROPPING.share) * fine.count) return;
    const carried: (readonly Column[])[] = [fine.state, noise.state, this.coarsePath?.state ?? []];
    if (measure) carried.push(measure.parameters, measure.statistics, measure.state);
    for (const values of carried.flat()) simd.gather(alive, values, values, survivors);
    for (const block of this.blocks) block.count = alive;
  }
}
