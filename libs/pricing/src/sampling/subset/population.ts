import { column, simd, type Column } from '@tailrun/kernels';
import { Moments } from '../moments';
import { contains, type Chains, type Region } from './chains';
import { Elite, type Member, type Seed } from './elite';

/** One level's paths: the shortfall of each, the best of them whole, and what each line of descent has paid. */
export class Population {
  size = 0;
  hits = 0;
  paying = 0;
  private chainLength = 1;
  private readonly elite: Elite;
  /** Chain by chain. */
  private readonly shortfalls: Column;
  private readonly paidByAncestor: Column;

  constructor(
    samples: number,
    seeds: number,
    dimension: number,
    private readonly watch?: (member: Member) => void,
  ) {
    // The one beyond the seeds sets the threshold.
    this.elite = new Elite(seeds + 1, dimension);
    this.shortfalls = column(2 * samples);
    this.paidByAncestor = column(samples);
  }

  reset(chainLength: number): void {
    this.chainLength = chainLength;
    this.size = this.hits = this.paying = 0;
    this.elite.clear();
    this.paidByAncestor.fill(0);
  }

  /** Takes in the path at which each chain of a group stands. */
  record(chains: Chains, firstChain: number, position: number): void {
    const { members } = chains;
    for (let chain = 0; chain < members.length; chain++) {
      const member = members[chain];
      this.shortfalls[(firstChain + chain) * this.chainLength + position] = member.shortfall;
      this.paidByAncestor[member.ancestor] += member.payoff;
      this.watch?.(member);
      this.paying += member.paying;
      if (member.payoff !== 0) this.hits++;
      if (this.elite.admits(member.shortfall)) chains.copyNormals(chain, this.elite.add(member));
    }
    this.size += members.length;
  }

  /** The region that holds the elite. It takes in ties with the threshold only if nothing is below. */
  nextRegion(): Region {
    const threshold = this.elite.worstShortfall;
    return { threshold, inclusive: simd.smallest(this.size, this.shortfalls) === threshold };
  }

  seedsIn(region: Region): Seed[] {
    return this.elite.members.filter(({ shortfall }) => contains(region, shortfall));
  }

  /** Those of the elite that pay. They came first, so they are a fair sample of the paths that do. */
  payingSeeds(): Seed[] {
    return this.elite.members.filter(({ payoff }) => payoff !== 0);
  }

  /** The share of paths in a region, and Au and Beck's γ: by how much the chains' correlation raises its variance. */
  measure(region: Region): { share: number; correlation: number } {
    const perChain = new Moments();
    for (let first = 0; first < this.size; first += this.chainLength) {
      let inside = 0;
      for (let i = first; i < first + this.chainLength; i++) inside += Number(contains(region, this.shortfalls[i]));
      perChain.add(inside);
    }
    const share = Math.round(perChain.mean * perChain.count) / this.size;
    const ifIndependent = this.chainLength * share * (1 - share);
    return {
      share,
      correlation: this.chainLength > 1 && ifIndependent > 0 ? perChain.variance / ifIndependent - 1 : 0,
    };
  }

  /** The payoffs summed by first-level ancestor. Those lines are nearly independent, whatever the chains did. */
  paymentsByAncestor(): Moments {
    const payments = new Moments();
    payments.addColumn(this.paidByAncestor.length, this.paidByAncestor);
    return payments;
  }
}
