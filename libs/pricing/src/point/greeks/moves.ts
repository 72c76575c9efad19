// What each Greek's name means: how it moves the fields of a point. Times are in years here.
import { exp, expm1 } from '@tailrun/kernels';
import { z } from 'zod';
import type { Greek } from '../../greeks/bump';
import { movedInParallel, type RateField } from '../../problem/curves';
import { timesOfDates, type Schedule } from '../../problem/grid';
import { isRecord } from '../../read-fields';
import type { Spec } from '../sections';

type SectionName = 'model' | 'contract';
export type Schemas = Record<SectionName, z.ZodObject>;
export interface Specs extends Record<SectionName, Spec> {
  /** Further terms of the contract, which no user can write. */
  seasoning?: { elapsed: number };
}

/** The kinds differ in how far they must go to matter. */
export type MoveKind = 'spot' | 'time' | 'rate' | 'model' | 'contract';

export interface Move {
  /** Greeks that share a move have the same key. */
  key: string;
  kind: MoveKind;
  greeks: Greek[];
  /** The number that it moves, or the first of them. */
  value: number;
  /** The asset whose spot it moves. */
  asset?: number;
  apply(specs: Specs, x: number): Specs;
}

type Path = readonly string[];

const VOLATILITY_FIELDS = ['volatility', 'volatilities', 'impliedVolatilities', 'localVolatilities'];
const RATE_FIELDS = ['rate', 'dividend', 'dividends'];
const NAMES = 'delta, gamma, vega, rho, theta, or the path of a number such as model.kappa or contract.strike';

/** The moves that a name asks for, or else what is wrong with it. */
export function movesOf(name: string, specs: Specs, schemas: Schemas): Move[] | string {
  const [first, ...rest] = name.split('.');
  if ((first === 'model' || first === 'contract') && rest.length > 0)
    return pathMove(name, [first, ...rest], specs, schemas);
  if (name === 'rho') return pathMove(name, ['model', 'rate'], specs, schemas);
  if (name === 'theta') return [{ key: name, kind: 'time', greeks: [slope(name)], value: 0, apply: aged }];
  if (first !== 'delta' && first !== 'gamma' && first !== 'vega') return `${name} is not a Greek. Ask for ${NAMES}`;

  const { spots } = specs.model;
  const assets = Array.isArray(spots) ? spots.map((_, asset) => `${asset}`) : [];
  const chosen = rest.length === 0 ? assets : [rest.join('.')];
  if (chosen.some((asset) => !assets.includes(asset))) {
    const choices = assets.length > 0 ? `${first}.0 to ${first}.${assets.length - 1}` : first;
    return `${name} names no asset of the model. Ask for ${choices}`;
  }
  if (first === 'vega') return vegaMoves(rest.length === 0, chosen, specs, schemas);
  if (assets.length === 0) return [spotMove(first, name, ['model', 'spot'], specs)];
  return chosen.map((asset) => spotMove(first, `${first}.${asset}`, ['model', 'spots', asset], specs));
}

function slope(name: string, first = 1): Greek {
  return { name, first, second: 0 };
}

/** A price is smoother in x = log(spot) than in the spot. Delta is then f′/S, and gamma is (f″ − f′)/S². */
export function spotMove(greek: 'delta' | 'gamma', name: string, path: Path, specs: Specs): Move {
  const spot = valueAt(specs, path) as number;
  const perSquare = 1 / (spot * spot);
  return {
    key: path.join('.'),
    kind: 'spot',
    greeks: [greek === 'delta' ? slope(name, 1 / spot) : { name, first: -perSquare, second: perSquare }],
    value: spot,
    asset: Number(path[2] ?? 0),
    apply: (from, x) => withValue(from, path, spot * exp(x)),
  };
}

/**
 * The same move along p·exp(x/p), which has the same slope at 0. A price may go as 1/p, as a digital's does with the
 * volatility, and would then be far from any polynomial in p.
 */
export function inLogarithm(move: Move): Move {
  return { ...move, apply: (from, x) => move.apply(from, move.value * expm1(x / move.value)) };
}

/** `vega` moves every volatility at once, and `vega.1` that of one asset. */
function vegaMoves(withAll: boolean, assets: string[], specs: Specs, schemas: Schemas): Move[] | string {
  const field = VOLATILITY_FIELDS.find((name) => specs.model[name] !== undefined);
  if (!field) {
    return `vega moves a volatility, and ${specs.model.type} has no such field. Ask for one of ${numbersIn('model', specs)}`;
  }
  const isPerAsset = Array.isArray(specs.model[field]) || !withAll;
  const moves = [
    ...(withAll ? [pathMove('vega', ['model', field], specs, schemas)] : []),
    ...(isPerAsset ? assets : []).map((asset) => pathMove(`vega.${asset}`, ['model', field, asset], specs, schemas)),
  ];
  return moves.find((move) => typeof move === 'string') ?? (moves as Move[][]).flat();
}

function pathMove(name: string, path: Path, specs: Specs, schemas: Schemas): Move[] | string {
  const [section, field, ...within] = path as [SectionName, ...string[]];
  const written = valueAt(specs, path) ?? (within.length === 0 ? defaultOf(schemas[section], field) : undefined);
  const value = firstNumberOf(written);
  if (value === undefined) {
    const fault = written === undefined ? `is not a field of this ${section}` : 'is not a number';
    return `${name} ${fault}. Its numbers are ${numbersIn(section, specs)}`;
  }
  if (section === 'model' && (field === 'spot' || field === 'spots') && typeof written === 'number') {
    return [spotMove('delta', name, path, specs)];
  }
  // A correlation stands twice in its matrix.
  const twin = field === 'correlation' && within.length === 2 ? [section, field, ...within.toReversed()] : path;
  const apply = (from: Specs, x: number): Specs =>
    [path, twin].reduce((moved, place) => withValue(moved, place, shifted(written, x)), from);
  const isRate = section === 'model' && RATE_FIELDS.includes(field) && within[0] !== 'discountFactors';
  const kind = isRate ? 'rate' : field === 'maturity' ? 'model' : section;
  return [{ key: path.join('.'), kind, greeks: [slope(name)], value, apply }];
}

function defaultOf({ shape }: z.ZodObject, field: string): unknown {
  return Object.hasOwn(shape, field) ? z.globalRegistry.get(shape[field])?.default : undefined;
}

function numbersIn(section: SectionName, specs: Specs): string {
  return Object.keys(specs[section])
    .filter((field) => field !== 'monitoring' && firstNumberOf(specs[section][field]) !== undefined)
    .map((field) => `${section}.${field}`)
    .join(', ');
}

type Curve = Exclude<RateField, number>;

function isCurve(value: unknown): value is Curve {
  return isRecord(value) && 'times' in value && !('type' in value);
}

/** Undefined unless it is a number, a curve, or a list of them. */
function firstNumberOf(value: unknown): number | undefined {
  if (typeof value === 'number') return value;
  if (Array.isArray(value)) return firstNumberOf(value[0]);
  return isCurve(value) ? firstNumberOf(Object.values(movedInParallel(value, 0)).at(-1)) : undefined;
}

/** A list, a curve or a surface moves in parallel. */
function shifted(value: unknown, amount: number): unknown {
  return Array.isArray(value) ? value.map((item) => shifted(item, amount)) : movedInParallel(value as Curve, amount);
}

function valueAt(whole: unknown, [key, ...rest]: Path): unknown {
  if (key === undefined) return whole;
  const isEntry = Array.isArray(whole) ? /^\d+$/.test(key) : isRecord(whole);
  return isEntry && Object.hasOwn(whole as Spec, key) ? valueAt((whole as Spec)[key], rest) : undefined;
}

function withValue<Whole>(whole: Whole, [key, ...rest]: Path, value: unknown): Whole {
  const part = rest.length === 0 ? value : withValue((whole as Spec)[key], rest, value);
  return (Array.isArray(whole) ? whole.with(Number(key), part) : { ...whole, [key]: part }) as Whole;
}

/**
 * The point so many years from now, if the spots stay as they are. Every date stays, and so do the zero rates and
 * volatilities that are quoted for it. What is due today is already done.
 */
function aged({ model, contract }: Specs, years: number): Specs {
  const earlier = (time: number): number => (time > 0 ? time - years : time);

  function ageTimes(value: unknown): unknown {
    if (Array.isArray(value)) return value.map(ageTimes);
    if (!isRecord(value)) return value;
    const entries = Object.entries(isCurve(value) ? movedInParallel(value, 0) : value).map(([key, field]) => {
      if (key === 'times' && Array.isArray(field)) return [key, field.map(earlier)];
      return [key, key === 'time' && typeof field === 'number' ? earlier(field) : ageTimes(field)];
    });
    return Object.fromEntries(entries);
  }

  const schedule = contract as unknown as Schedule;
  const { maturity, monitoring = 1 } = schedule;
  const hasDates = monitoring !== 1 && monitoring !== 'continuous' && maturity > 0;
  const dates = hasDates && { monitoring: timesOfDates(schedule).map(earlier) };
  return {
    model: ageTimes(model) as Spec,
    contract: { ...contract, maturity: earlier(maturity), ...dates },
    seasoning: monitoring === 'continuous' && maturity > 0 ? { elapsed: years } : undefined,
  };
}
