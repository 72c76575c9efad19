// What lies around a point along one move: where it stays valid, and where its price stays smooth.
import { pastKink } from '../../capabilities/greeks';
import { jumpDrivers } from '../../capabilities/tilting';
import type { PointIssue } from '../../errors';
import type { Problem } from '../../problem/problem';
import type { Move, Schemas, Specs } from './moves';

export interface Movable {
  specs: Specs;
  schemas: Schemas;
  problem: Problem;
  /** On the point's own number of steps. Undefined after adding to `issues`. */
  problemOf(specs: Specs, issues: PointIssue[]): Problem | undefined;
}

/** A move so small that it shows only what lies right beside a point, as a share of the number or of 1. */
const NUDGE = 1e-9;
/** They find the room to a few percent. */
const BISECTIONS = 4;

export function nudgeOf({ kind, value }: Move): number {
  return NUDGE * (kind === 'spot' ? 1 : Math.max(Math.abs(value), 1));
}

/** Between two problems of one kind, a price is taken to be smooth, and one tuning serves both. */
function kindOf(problem: Problem): string {
  const { model, contract, drivers } = problem;
  return JSON.stringify([
    drivers,
    problem.find(jumpDrivers)?.map(({ perYear }) => perYear > 0),
    contract.legs.length,
    Math.sign(contract.notional),
    kinksOf(problem),
    model.brownian,
  ]);
}

/** On which side of each barrier, strike and dividend the point lies. */
function kinksOf(problem: Problem): string {
  const { model, contract } = problem;
  return JSON.stringify([
    contract.warnings.map(({ code }) => code),
    problem.find(pastKink),
    model.assets.map(({ cashDividends }) => cashDividends.length),
  ]);
}

export class Line {
  /** Where it starts: at 0, or just beside that if the point is the only one of its kind. */
  readonly origin: number;
  private readonly kind: string;
  private readonly known = new Map<number, Problem | undefined>();

  constructor(
    private readonly move: Move,
    private readonly point: Movable,
  ) {
    const beside = [1, -1].map((side) => side * nudgeOf(move)).filter((x) => this.at(x));
    const isAlone = beside.every((x) => kindOf(this.at(x) as Problem) !== kindOf(point.problem));
    this.origin = isAlone ? beside[0] : 0;
    this.kind = kindOf(this.at(this.origin) as Problem);
  }

  /** Undefined where the point is not valid. */
  at(x: number): Problem | undefined {
    if (!this.known.has(x)) this.known.set(x, this.point.problemOf(this.move.apply(this.point.specs, x), []));
    return this.known.get(x);
  }

  /** How far it goes towards `limit` before the problem is invalid or of another kind. */
  room(limit: number): number {
    const reaches = (distance: number): boolean => {
      const problem = this.at(Math.sign(limit) * distance);
      return problem !== undefined && kindOf(problem) === this.kind;
    };
    let [near, far] = [nudgeOf(this.move), Math.abs(limit)];
    if (reaches(far)) return far;
    if (!reaches(near)) return 0;
    while (far > 4 * near && !reaches(far / 2)) far /= 2;
    near = far > 4 * near ? far / 2 : near;
    for (let i = 0; i < BISECTIONS; i++) {
      const middle = (near + far) / 2;
      if (reaches(middle)) near = middle;
      else far = middle;
    }
    return near;
  }

  /** Whether a valid point right beside this one lies across a kink. */
  get isOnKink(): boolean {
    const sides = [1, -1].flatMap((side) => this.at(side * nudgeOf(this.move)) ?? []);
    return new Set(sides.map(kinksOf)).size > 1;
  }
}
