// From the names of Greeks to bumps: how far each must move a point to matter, and how far it can.
import { paysOnExtremum, pastKink } from '../capabilities/greeks';
import { jumpDrivers } from '../capabilities/tilting';
import { underlyings } from '../capabilities/underlyings';
import { EstimateError, type PointIssue } from '../errors';
import type { Bump } from '../greeks/bump';
import { POINT_LIMITS } from '../limits';
import { timesOfDates } from '../problem/grid';
import type { Problem } from '../problem/problem';
import type { Warning } from '../warning';
import { needsNoPaths } from './expiry';
import { movesOf, spotMove, type Move, type Schemas, type Specs } from './moves';

export interface Movable {
  specs: Specs;
  schemas: Schemas;
  problem: Problem;
  /** On the point's own number of steps. Undefined after adding to `issues`. */
  problemOf(specs: Specs, issues: PointIssue[]): Problem | undefined;
}

export interface PointBump extends Bump {
  specsAt(x: number): Specs;
}

/** A move so small that it shows only what lies right beside a point, as a share of the number or of 1. */
const NUDGE = 1e-9;
/** A bump looks for room up to this many times its scale, and finds it to a few percent. */
const ROOM = { scales: 1.25, bisections: 4 };
/** Bounds on the scale of the log spot, and the scale for a spot that does not move at all. */
const DEVIATION = { least: 1e-5, most: 1, still: 0.01 };
/** A parameter that may be negative, or is below `tiny`, has at least the scale `usual`. */
const PARAMETER = { tiny: 1e-3, usual: 0.2 };

/** Adds to `issues` what is wrong with the names. The bumps are laid out only when a run asks for them. */
export function readGreeks(names: readonly string[], point: Movable, issues: PointIssue[]): (() => PointBump)[] {
  const moves = new Map<string, Move>();
  const asked = new Set<string>();
  for (const [index, name] of names.entries()) {
    const found = movesOf(name, point.specs, point.schemas);
    const fault = typeof found === 'string' ? found : whyStuck(name, found[0], point);
    if (fault) issues.push({ path: ['greeks', index], message: fault });
    for (const move of typeof found === 'string' ? [] : found) {
      const greeks = [...(moves.get(move.key)?.greeks ?? []), ...move.greeks.filter((greek) => !asked.has(greek.name))];
      moves.set(move.key, { ...move, greeks });
      for (const greek of greeks) asked.add(greek.name);
    }
  }
  if (asked.size > POINT_LIMITS.outputs) {
    issues.push({ path: ['greeks'], message: `come to ${asked.size}, beyond the limit of ${POINT_LIMITS.outputs}` });
  }
  return [...moves.values()].filter(({ greeks }) => greeks.length > 0).map((move) => () => bumpOf(move, point));
}

function nudgeOf({ kind, value }: Move): number {
  return NUDGE * (kind === 'spot' ? 1 : Math.max(Math.abs(value), 1));
}

function whyStuck(name: string, move: Move, point: Movable): string | undefined {
  const issues: PointIssue[] = [];
  const moved = (side: number): Problem | undefined =>
    point.problemOf(move.apply(point.specs, side * nudgeOf(move)), issues);
  const beside = moved(1) ?? moved(-1);
  if (beside) {
    const wakes = needsNoPaths(point.problem.contract) && !needsNoPaths(beside.contract);
    return wakes ? `${name} is 0, so nothing is simulated from which to find its derivative` : undefined;
  }
  const [{ path, message }] = issues;
  if (Number.isInteger(move.value) && /\b(int|integer|whole|number of)\b/.test(message)) {
    return `${name} is a whole number, so the price has no derivative by it`;
  }
  return `${name} cannot move either way, since then ${path.join('.')} ${message}`;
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

/** The point's surroundings along one move. */
class Line {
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
    for (let i = 0; i < ROOM.bisections; i++) {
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

function bumpOf(move: Move, point: Movable): PointBump {
  const { model, contract } = point.problem;
  const line = new Line(move, point);
  const scale = scaleOf(move, line, point);
  const room = { up: line.room(ROOM.scales * scale), down: line.room(-ROOM.scales * scale) };
  const problemAt = (x: number): Problem => {
    const problem = line.at(x || line.origin);
    if (problem) return problem;
    throw new EstimateError(`${namesOf(move)} cannot be found, since a bump of ${x} makes the point invalid.`);
  };
  return {
    greeks: move.greeks,
    scale,
    room,
    changesKind: line.origin !== 0,
    warnings: [
      ...(line.isOnKink ? [onKink(move, room.up > 0)] : []),
      ...(contract.bridged && model.brownian && !problemAt(0).model.brownian ? [tooFewSteps(move)] : []),
    ],
    problemAt,
    specsAt: (x) => move.apply(point.specs, x || line.origin),
  };
}

function scaleOf(move: Move, line: Line, point: Movable): number {
  const { model, contract } = point.problem;
  const { volatility } = model.assets[move.asset ?? 0];
  const deviationBy = (time: number): number =>
    Math.min(Math.max(volatility * Math.sqrt(time) || DEVIATION.still, DEVIATION.least), DEVIATION.most);
  const deviation = deviationBy(contract.maturity);
  const firstDate = contract.monitoring === 'continuous' ? contract.maturity : timesOfDates(contract)[0];
  const size = Math.abs(move.value);
  /** Near a barrier, the price changes over the distance to it, or over the move up to the first date. */
  const nearBarrier = (unit: number, along = line): number => {
    const distance = Math.min(along.room(unit * deviation), along.room(-unit * deviation));
    return Math.max(distance, unit * deviationBy(firstDate));
  };

  switch (move.kind) {
    case 'spot':
      return nearBarrier(1);
    case 'contract':
      return nearBarrier(size || 1);
    case 'rate':
      return deviation / (contract.maturity || 1);
    case 'model':
      return size < PARAMETER.tiny || line.at(-2 * Math.max(move.value, 0)) ? Math.max(size, PARAMETER.usual) : size;
    case 'time': {
      // A plug-in, which names no underlyings, may do anything on its first date.
      const isOpaque = !point.problem.find(underlyings) || model.assets.length > 1;
      if (isOpaque || point.problem.find(paysOnExtremum)) return firstDate || 1;
      // The time in which the spot may well reach a barrier.
      const spot = new Line(spotMove('delta', 'delta', spotPathOf(point.specs), point.specs), point);
      const share = nearBarrier(1, spot) / deviation;
      return Math.max(firstDate, (contract.maturity * share * share) / 4) || 1;
    }
  }
}

function spotPathOf({ model }: Specs): string[] {
  return model.spots === undefined ? ['model', 'spot'] : ['model', 'spots', '0'];
}

function namesOf({ greeks }: Move): string {
  return greeks.map(({ name }) => name).join(' and ');
}

function onKink(move: Move, isAbove: boolean): Warning {
  const message = `The point lies on a kink of the price, such as a barrier or a lookback's strike, so ${namesOf(move)} can only be given for a move ${isAbove ? 'up' : 'down'}.`;
  return { code: 'one-sided', message };
}

function tooFewSteps(move: Move): Warning {
  const message = `The steps are exact for the price, but not for ${namesOf(move)}, which may be biased. Raise simulation.steps.`;
  return { code: 'discretisation-bias', message };
}
