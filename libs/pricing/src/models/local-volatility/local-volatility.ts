// A volatility that is a function of time and the spot (Dupire 1994), given as such or by the implied volatilities
// that it must reproduce.
import { log } from '@tailrun/kernels';
import { z } from 'zod';
import { issueAt, type PointIssue } from '../../errors';
import * as field from '../../fields';
import { growth, marketOf } from '../../problem/market';
import { DIFFUSION, defineModel, modelSchema } from '../definition';
import { arbitragesOf, mendingsOf } from './arbitrage';
import { dupire } from './dupire';
import { localDynamics } from './dynamics';
import { forwardCurve, type ForwardCurve } from './forward';
import { impliedSurface, type ImpliedSurface } from './implied-surface';
import { localSurface } from './local-surface';

const MAX_NODES = 500;
const listOf = <Item extends z.ZodType>(item: Item): z.ZodArray<Item> => z.array(item).min(1).max(MAX_NODES);

const schema = modelSchema('local-volatility', {
  times: listOf(field.time),
  strikes: listOf(field.price),
  impliedVolatilities: listOf(listOf(field.volatility)).optional().describe('A row for each time'),
  localVolatilities: listOf(listOf(field.volatility)).optional().describe('A row for each time'),
});
export type LocalVolatility = field.InYears<z.output<typeof schema>>;

export const localVolatility = defineModel({
  schema,
  schemes: ['milstein', 'euler'],

  check(spec, { horizon }) {
    const issues = checkShape(spec);
    if (issues.length > 0 || !spec.impliedVolatilities) return issues;
    const unusable = checkImplied(spec, spec.impliedVolatilities, horizon);
    return unusable.length > 0 ? unusable : arbitragesOf(impliedBy(spec, spec.impliedVolatilities, horizon).surface);
  },

  model(spec, { rate, quotes: [quote], horizon }) {
    const { times, strikes, impliedVolatilities, localVolatilities = [] } = spec;
    const implied = impliedVolatilities && impliedBy(spec, impliedVolatilities, horizon);
    const variance = implied
      ? dupire(implied.surface, implied.forwards)
      : localSurface(times, strikes, localVolatilities, (time) => quote.spot * growth(quote.carry, 0, time));
    return {
      ...DIFFUSION,
      rate,
      assets: [{ ...quote, volatility: Math.sqrt(variance.meanVariance(horizon)), loadings: [1] }],
      brownian: false,
      warnings: implied && mendingsOf(implied.surface),
      accurateSteps: (scheme) => (scheme === 'euler' ? 8 : 1) * accurateSteps(spec, horizon),
      dynamics: localDynamics(variance, quote, horizon),
    };
  },
});

/** Options are quoted on risk-neutral forwards, with every dividend up to the surface's end or the maturity. */
function forwardsOf(spec: LocalVolatility, horizon: number): ForwardCurve {
  const [{ spot, carry, cashDividends }] = marketOf(spec, Math.max(horizon, ...spec.times)).quotes;
  return forwardCurve(spot, carry, cashDividends);
}

export function impliedBy(
  spec: LocalVolatility,
  volatilities: number[][],
  horizon: number,
): { surface: ImpliedSurface; forwards: ForwardCurve } {
  const { times, strikes } = spec;
  const forwards = forwardsOf(spec, horizon);
  return { surface: impliedSurface({ times, forwards: times.map(forwards.at), strikes, volatilities }), forwards };
}

function checkShape({ times, strikes, impliedVolatilities, localVolatilities }: LocalVolatility): PointIssue[] {
  if (!impliedVolatilities === !localVolatilities)
    return [{ path: [], message: 'needs either impliedVolatilities or localVolatilities' }];
  const name = impliedVolatilities ? 'impliedVolatilities' : 'localVolatilities';
  const rows = impliedVolatilities ?? localVolatilities ?? [];
  const issues = field.checkRising(['times'], times);
  const falling = strikes.findIndex((strike, j) => strike <= strikes[j - 1]);
  if (falling >= 0) issues.push({ path: ['strikes', falling], message: 'must be above the strike before it' });
  if (rows.length !== times.length)
    return [
      ...issues,
      ...issueAt(name, `has ${rows.length} rows, but needs one for each of the ${times.length} times`),
    ];
  for (const [row, { length }] of rows.entries()) {
    if (length !== strikes.length)
      issues.push({ path: [name, row], message: `has ${length} values, but there are ${strikes.length} strikes` });
  }
  return issues;
}

function checkImplied(spec: LocalVolatility, rows: number[][], horizon: number): PointIssue[] {
  if (spec.times[0] === 0) return [{ path: ['times', 0], message: 'must be after today, for an implied volatility' }];
  const { forward, reserve } = forwardsOf(spec, horizon).at(0);
  if (reserve >= forward)
    return issueAt('cashDividends', 'are worth more than the spot, which leaves no forward for implied volatilities');
  const row = rows.findIndex((values) => values.includes(0));
  if (row < 0) return [];
  return [
    { path: ['impliedVolatilities', row, rows[row].indexOf(0)], message: 'must be above 0: every node needs a quote' },
  ];
}

/**
 * The bias falls as the square of the step, and grows with the steepest skew up to maturity. On surfaces from gentle to
 * steep this rule left about 0.2% in vanillas worth 1e-10 of the spot. A local skew is twice the implied one.
 */
function accurateSteps({ times, strikes, ...spec }: LocalVolatility, maturity: number): number {
  const rows = spec.impliedVolatilities ?? spec.localVolatilities ?? [];
  const gaps = strikes.slice(1).map((strike, j) => log(strike / strikes[j]));
  const skews = rows
    .filter((_, row) => row === 0 || times[row - 1] < maturity)
    .map((row) => Math.max(0, ...gaps.map((gap, j) => Math.abs(row[j + 1] - row[j]) / gap)));
  const wanted = (spec.impliedVolatilities ? 384 : 192) * Math.max(...skews) * Math.sqrt(maturity);
  return [256, 512, 1024].find((steps) => steps >= wanted) ?? 2048;
}
