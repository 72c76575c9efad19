// From the names of Greeks to bumps.
import { EstimateError, type PointIssue } from '../../errors';
import type { Bump } from '../../greeks/bump';
import { POINT_LIMITS } from '../../limits';
import type { Problem } from '../../problem/problem';
import type { Warning } from '../../warning';
import { needsNoPaths } from '../expiry';
import { Line, nudgeOf, type Movable } from './line';
import { inLogarithm, movesOf, type Move, type Specs } from './moves';
import { isPositiveParameter, scaleOf } from './scale';

export interface PointBump extends Bump {
  specsAt(x: number): Specs;
}

/** The widest stencil fits within so many times the scale. */
const ROOM = 1.25;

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

function bumpOf(plainMove: Move, point: Movable): PointBump {
  const { model, contract } = point.problem;
  const plainLine = new Line(plainMove, point);
  const scale = scaleOf(plainMove, plainLine, point);
  const move = isPositiveParameter(plainMove, plainLine) ? inLogarithm(plainMove) : plainMove;
  const line = move === plainMove ? plainLine : new Line(move, point);
  const room = { up: line.room(ROOM * scale), down: line.room(-ROOM * scale) };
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
