import { column, type Column } from '@tailrun/kernels';
import { Ranking } from '../ranking';

/** What is known of a path besides its normals. */
export interface Member {
  shortfall: number;
  payoff: number;
  paying: number;
  /** The path of the first level from which it descends. */
  ancestor: number;
}

export interface Seed extends Member {
  normals: Column;
}

/** The paths closest to paying among those offered so far. Only these can seed the next level, so only their normals are kept. */
export class Elite {
  members: Seed[] = [];
  /** The members' places, by minus their shortfall. */
  private readonly ranking: Ranking;
  private readonly storage: Column;

  constructor(
    private readonly capacity: number,
    private readonly dimension: number,
  ) {
    this.ranking = new Ranking(capacity);
    this.storage = column(capacity * dimension);
  }

  get worstShortfall(): number {
    return -this.ranking.lowestLevel;
  }

  clear(): void {
    this.members = [];
    this.ranking.size = 0;
  }

  admits(shortfall: number): boolean {
    return this.members.length < this.capacity || shortfall < this.worstShortfall;
  }

  /** Takes in a path that it admits, in place of the worst if it is full. Returns the place for the path's normals. */
  add({ shortfall, payoff, paying, ancestor }: Member): Column {
    const { members, ranking, dimension } = this;
    const place = members.length < this.capacity ? members.length : ranking.removeLowest();
    const normals = members[place]?.normals ?? this.storage.subarray(place * dimension, (place + 1) * dimension);
    members[place] = { shortfall, payoff, paying, ancestor, normals };
    ranking.add(place, -shortfall);
    return normals;
  }
}
