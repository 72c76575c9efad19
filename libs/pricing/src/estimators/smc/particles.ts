import { column, exp, indices, log, simd, type Column, type Random } from '@tailrun/kernels';
import { corridor, type Corridor } from '../../capabilities/conditioning';
import type { Block } from '../../problem/block';
import type { Interval } from '../../problem/contract';
import type { Problem } from '../../problem/problem';
import { Moments } from '../../sampling/moments';
import { insideStep, type InsideStep } from './inside-step';

/** What one population gives. */
export interface Passage {
  estimate: number;
  probability: number;
  /** The chance of getting as far as the last step. */
  survival: number;
  /** The inverse of one particle's relative second moment, were the particles independent. */
  efficiency: number;
}

/** Where fewer particles than this carry a step, its true variance may be far beyond what the population shows. */
const FEWEST_EFFECTIVE = 16;

const EXTINCT: Passage = { estimate: 0, probability: 0, survival: 0, efficiency: 0 };

/** A population that stays inside the corridor, and accounts for the chance of doing so. */
export class Particles {
  private readonly corridor: Corridor;
  private readonly insideStep: InsideStep;
  private readonly block: Block;
  private readonly spread: Column;
  private readonly inside: Column;
  private readonly beyond: Column;
  private readonly weight: Column;
  private readonly spare: Column;
  private readonly order: Int32Array;
  private readonly ancestors: Int32Array;
  private readonly bucketStarts: Int32Array;
  /** All that a particle takes with it when it is copied in mid-step. */
  private readonly carried: Column[];

  constructor(
    private readonly problem: Problem,
    private readonly count: number,
    private readonly random: Random,
  ) {
    this.corridor = problem.get(corridor);
    const block = (this.block = problem.createBlock(count));
    [this.spread, this.inside, this.beyond, this.weight, this.spare] = [0, 1, 2, 3, 4].map(() => column(count));
    [this.order, this.ancestors, this.bucketStarts] = [0, 1, 2].map(() => indices(count + 1));
    this.insideStep = insideStep(problem, block, this.spread);
    this.carried = [...block.state, ...this.insideStep.carried, this.spread, this.inside, this.beyond];
    if (block.bridged) this.carried.push(block.stepStart, block.stepVariance);
  }

  /** Takes a fresh population from time 0 to maturity. */
  pass(): Passage {
    const { problem, block, count } = this;
    let [logChance, logSurvival, relativeVariance] = [0, 0, 0];
    problem.start(block, count);
    for (const step of problem.grid.steps) {
      const bounds = this.corridor.bounds(step);
      for (let driver = bounds ? 1 : 0; driver < problem.drivers; driver++)
        this.random.normals(count, block.normals[driver]);
      if (!bounds) {
        problem.advance(block, step);
        continue;
      }
      problem.beginStep(block);
      const gaussianBounds = this.insideStep.begin(step, bounds);
      const total = this.weigh(gaussianBounds);
      logSurvival = logChance;
      if (!(total > 0)) return { ...EXTINCT, survival: exp(logSurvival) };
      logChance += log(total / count);
      const spread = simd.squaredDeviations(count, this.weight, total / count) * (count / total / total);
      relativeVariance += count / (1 + spread) < FEWEST_EFFECTIVE ? Infinity : spread;
      this.resample(total, bounds);
      this.moveInside(gaussianBounds);
      this.insideStep.end(step);
      problem.monitor.observe(block, step);
    }

    problem.settle(block);
    const payoffs = new Moments();
    payoffs.addColumn(count, block.payoff);
    return {
      estimate: exp(logChance) * payoffs.mean,
      probability: (exp(logChance) * simd.sum(count, block.paying)) / count,
      survival: exp(logSurvival),
      efficiency: 1 / (relativeVariance + count / payoffs.effectiveCount),
    };
  }

  /** Weighs each particle by its chance of surviving. Returns the total. */
  private weigh({ lower, upper }: Interval): number {
    const { block, count, weight, inside } = this;
    simd.corridorChances(count, inside, this.beyond, this.insideStep.value, this.spread, lower, upper);
    const betweenSteps = this.corridor.survival(block);
    if (betweenSteps) {
      simd.multiply(count, weight, inside, betweenSteps);
      simd.fill(count, betweenSteps, 1);
    } else {
      simd.copy(count, weight, inside);
    }
    return simd.sum(count, weight);
  }

  /** In order of the spot, so that neighbouring points of the lattice go to similar particles. */
  private resample(totalWeight: number, { lower, upper }: Interval): void {
    const { count, order, ancestors, spare } = this;
    const [centre] = this.block.logReturns;
    // Particles that jumped far outside must not take up the range of the sort.
    const margin = 3 * simd.largest(count, this.spread);
    const lowest = Math.max(simd.smallest(count, centre), lower - margin);
    const highest = Math.min(simd.largest(count, centre), upper + margin);
    simd.orderByKey(count, order, centre, ancestors, this.bucketStarts, lowest, highest);
    simd.resampleInOrder(count, ancestors, order, this.weight, totalWeight, this.random.uniform());
    for (const values of this.carried) {
      simd.gather(count, spare, values, ancestors);
      simd.copy(count, values, spare);
    }
  }

  private moveInside({ lower, upper }: Interval): void {
    const { count, insideStep, spread, inside, beyond, random } = this;
    const middle = (lower + upper) / 2;
    simd.moveInsideCorridor(count, insideStep.value, spread, inside, beyond, middle, random.uniform());
  }
}
