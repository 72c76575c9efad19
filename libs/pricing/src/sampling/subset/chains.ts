import { column, simd, type Column, type Random } from '@tailrun/kernels';
import type { Block } from '../../problem/block';
import type { Problem } from '../../problem/problem';
import type { Member, Seed } from './elite';

/** Few enough that all their normals stay in the second-level cache. */
export const CHAINS_PER_GROUP = 128;
/** Rows are padded by a cache line, or one chain's normals would all compete for the same few cache sets. */
const ROW = CHAINS_PER_GROUP + 8;

/** The paths whose shortfall is below the threshold, or also equal to it if `inclusive`. */
export interface Region {
  threshold: number;
  inclusive: boolean;
}

export function contains({ threshold, inclusive }: Region, shortfall: number): boolean {
  return shortfall < threshold || (inclusive && shortfall === threshold);
}

/** A kind of proposal. */
export interface Move {
  /** The weight of fresh normals, from 0 to 1. */
  width: number;
  /**
   * Keeps the sum of the normals over each span of so many steps. The path then changes only in its detail, and so can
   * change far more before it leaves a narrow region.
   */
  span?: number;
}

/** A group of Markov chains, each over all the normals of one path. */
export class Chains {
  /** Where each chain stands. */
  members: Member[] = [];
  private readonly block: Block;
  private readonly matrix: Column;
  private readonly current: Column[];
  private readonly proposed: Column[];
  private readonly shortfalls = column(CHAINS_PER_GROUP);
  private readonly gap = column(CHAINS_PER_GROUP);
  private readonly accepted = column(CHAINS_PER_GROUP);

  constructor(
    private readonly problem: Problem,
    private readonly random: Random,
  ) {
    const dimension = problem.steps * problem.drivers;
    const rowsOf = (matrix: Column): Column[] =>
      Array.from({ length: dimension }, (_, row) => matrix.subarray(row * ROW));
    this.block = problem.createBlock(CHAINS_PER_GROUP);
    this.matrix = column(dimension * ROW);
    this.current = rowsOf(this.matrix);
    this.proposed = rowsOf(column(dimension * ROW));
  }

  /** Puts the chains at independent paths, each its own ancestor. */
  startAfresh(count: number, firstAncestor: number): void {
    const memberOf = (ancestor: number): Member => ({ shortfall: 0, payoff: 0, paying: 0, ancestor });
    this.members = Array.from({ length: count }, (_, i) => memberOf(firstAncestor + i));
    this.move({ width: 1 }, { threshold: Infinity, inclusive: true });
  }

  startAt(seeds: readonly Seed[]): void {
    this.members = seeds.map(({ shortfall, payoff, paying, ancestor }) => ({ shortfall, payoff, paying, ancestor }));
    const { matrix } = this;
    for (const [chain, { normals }] of seeds.entries()) {
      for (let row = 0; row < normals.length; row++) matrix[row * ROW + chain] = normals[row];
    }
  }

  copyNormals(chain: number, out: Column): void {
    const { matrix } = this;
    for (let row = 0; row < out.length; row++) out[row] = matrix[row * ROW + chain];
  }

  /**
   * One Metropolis step of every chain. Each normal's proposal keeps its own distribution (Papaioannou et al. 2015), so
   * none is rejected singly, and the path is rejected only if it leaves the region. Returns how many chains moved.
   */
  move(move: Move, region: Region): number {
    const { block, members, shortfalls, accepted } = this;
    const count = members.length;
    this.propose(move);
    this.simulateProposals();
    for (let chain = 0; chain < count; chain++) {
      accepted[chain] = Number(contains(region, shortfalls[chain]));
      if (!accepted[chain]) continue;
      members[chain].shortfall = shortfalls[chain];
      members[chain].payoff = block.payoff[chain];
      members[chain].paying = block.paying[chain];
    }
    for (const [row, normals] of this.current.entries())
      simd.where(count, normals, accepted, this.proposed[row], normals);
    return simd.sum(count, accepted);
  }

  private propose({ width, span }: Move): void {
    const { length: count } = this.members;
    const { steps, drivers } = this.problem;
    for (const [row, proposal] of this.proposed.entries()) {
      this.random.normals(count, proposal);
      simd.combine(count, proposal, proposal, width, this.current[row], Math.sqrt(1 - width * width));
    }
    if (span === undefined) return;
    for (let start = 0; start < steps; start += span) {
      const end = Math.min(start + span, steps);
      for (let driver = 0; driver < drivers; driver++)
        this.restoreSum(start * drivers + driver, end * drivers, end - start);
    }
  }

  /** Shifts one driver's proposals over a span alike, so that they sum to what its normals do now. */
  private restoreSum(firstRow: number, endRow: number, steps: number): void {
    const { current, proposed, gap } = this;
    const { length: count } = this.members;
    const { drivers } = this.problem;
    simd.fill(count, gap, 0);
    for (let row = firstRow; row < endRow; row += drivers) simd.addDifference(count, gap, current[row], proposed[row]);
    for (let row = firstRow; row < endRow; row += drivers) simd.addScaled(count, proposed[row], gap, 1 / steps);
  }

  private simulateProposals(): void {
    const { problem, block, proposed } = this;
    let row = 0;
    problem.simulate(block, this.members.length, {
      fill({ count, normals }) {
        for (const normal of normals) simd.copy(count, normal, proposed[row++]);
      },
    });
    problem.settle(block);
    problem.shortfall(block, this.shortfalls);
  }
}
