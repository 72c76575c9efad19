// Options on the final spots of several assets.
import { simd, type Column } from '@tailrun/kernels';
import { z } from 'zod';
import * as field from '../fields';
import { checkPerAsset } from '../per-asset';
import type { Block } from '../problem/block';
import { piecesOfSum } from '../problem/concave-piece';
import type { Market } from '../problem/market';
import type { Terms, Underlying } from '../problem/terms';
import { defineBuiltIn } from './definition';
import {
  UNREACHABLE,
  logLevel,
  marginLegs,
  settleMargin,
  toMargin,
  toShortfall,
  writeSpots,
  type Option,
} from './payoff';
import { eachSpot, geometricBasket } from './underlyings';

const { maturity, strike } = field;
const strikes = field.perAsset(strike);
const signedAmount = z.number().min(-1e15).max(1e15);

export const spread = defineBuiltIn({
  schema: z.strictObject({ type: z.literal('spread'), strike: signedAmount, maturity }),
  assets: 2,
  terms: (spec, market) => basketTerms({ ...spec, right: 'call', weights: [1, -1] }, market),
});

export const basket = defineBuiltIn({
  schema: z.strictObject({
    type: z.literal('basket'),
    right: field.right,
    weights: field.perAsset(signedAmount),
    strike: signedAmount,
    maturity,
  }),
  assets: 'any',
  check: ({ weights }, assets) => checkPerAsset('weights', weights, assets),
  terms: basketTerms,
});

export const multistrike = defineBuiltIn({
  schema: z.strictObject({ type: z.literal('multistrike'), strikes, maturity }),
  assets: 'any',
  check: checkStrikes,
  terms: bestOfTerms,
});

export const outperformanceDigital = defineBuiltIn({
  schema: z.strictObject({ type: z.literal('outperformance-digital'), strike, maturity }),
  assets: 'any',
  terms(spec, market) {
    // It pays at the strike too, which matters where a volatility is 0.
    const justBelow = spec.strike * (1 - Number.EPSILON);
    return bestOfTerms({ ...spec, strikes: market.assets.map(() => justBelow), payout: 1 }, market);
  },
});

export const pyramid = defineBuiltIn({
  schema: z.strictObject({ type: z.literal('pyramid'), strikes, strike, maturity }),
  assets: 'any',
  check: checkStrikes,
  terms: (spec, market) =>
    rainbowTerms(spec, aroundStrikes(spec, market), (block, out) => {
      simd.fill(block.count, out, -spec.strike);
      forEachGap(block, market, spec.strikes, (gap) => {
        simd.absolute(block.count, gap, gap);
        simd.addScaled(block.count, out, gap, 1);
      });
    }),
});

export const madonna = defineBuiltIn({
  schema: z.strictObject({ type: z.literal('madonna'), strikes, strike, maturity }),
  assets: 'any',
  check: checkStrikes,
  terms: (spec, market) =>
    rainbowTerms(spec, aroundStrikes(spec, market), (block, out) => {
      simd.fill(block.count, out, 0);
      forEachGap(block, market, spec.strikes, (gap) => simd.addProduct(block.count, out, gap, gap));
      simd.squareRoots(block.count, out, out);
      simd.affine(block.count, out, out, 1, -spec.strike);
    }),
});

function checkStrikes({ strikes }: { strikes: number[] }, assets: number): ReturnType<typeof checkPerAsset> {
  return checkPerAsset('strikes', strikes, assets);
}

/** An asset's distance from its strike bends there, and pays by itself at the common strike's distance. */
function aroundStrikes({ strikes, strike }: { strikes: number[]; strike: number }, market: Market): Underlying[] {
  return eachSpot(market, (asset) => [strikes[asset], strikes[asset] + strike]);
}

type WriteColumn = (block: Block, out: Column) => void;

function rainbowTerms(
  { maturity, payout }: { maturity: number; payout?: number },
  underlyings: Underlying[],
  writeMargins: WriteColumn,
  writeShortfalls?: WriteColumn,
): Terms {
  const marginShortfalls: WriteColumn = (block, out) => {
    writeMargins(block, out);
    toShortfall(block.count, out);
  };
  const shortfall = writeShortfalls ?? marginShortfalls;
  return {
    maturity,
    monitoring: 1,
    unbounded: payout === undefined,
    severalParts: true,
    underlyings,
    monitor: () => ({
      initialState: [],
      settle(block) {
        writeMargins(block, block.payoff);
        settleMargin(block, payout);
      },
      shortfall,
      distance: (block, _step, out) => shortfall(block, out),
    }),
  };
}

/** Calls `use` with each asset's final spot less its strike. */
function forEachGap(
  { count, logReturns, scratch: [gap] }: Block,
  market: Market,
  strikes: number[],
  use: (gap: Column) => void,
): void {
  for (const [i, { spot }] of market.assets.entries()) {
    writeSpots(count, gap, logReturns[i], spot);
    simd.affine(count, gap, gap, 1, -strikes[i]);
    use(gap);
  }
}

function basketTerms(option: Option & { weights: number[]; maturity: number }, { assets }: Market): Terms {
  const underlyings = [geometricBasket(assets, option.weights, option.strike)];
  const terms = rainbowTerms(option, underlyings, ({ count, logReturns }, out) => {
    simd.fill(count, out, 0);
    for (const [i, { spot }] of assets.entries())
      simd.addExponentials(count, out, logReturns[i], option.weights[i] * spot);
    toMargin(count, out, option);
  });
  const holdings = assets.map(({ spot }, asset) => ({ amount: option.weights[asset] * spot, asset }));
  return { ...terms, concavePieces: piecesOfSum(marginLegs(option, holdings)) };
}

/** Pays on whichever asset ends furthest above its own strike. */
function bestOfTerms(spec: { strikes: number[]; maturity: number; payout?: number }, market: Market): Terms {
  const writeMargins: WriteColumn = (block, out) => {
    simd.fill(block.count, out, 0);
    forEachGap(block, market, spec.strikes, (gap) => simd.maximum(block.count, out, out, gap));
  };

  // Measured in standard deviations, so that the asset most likely to pay is also the closest.
  const writeShortfalls: WriteColumn = ({ count, logReturns, scratch: [distance] }, out) => {
    simd.fill(count, out, UNREACHABLE);
    for (const [i, { spot, volatility }] of market.assets.entries()) {
      const scale = 1 / Math.max(volatility, 1e-6);
      simd.affine(count, distance, logReturns[i], -scale, scale * logLevel(spec.strikes[i], spot));
      simd.minimum(count, out, out, distance);
    }
    simd.atLeast(count, out, out, 0);
  };

  const concavePieces = market.assets.flatMap(
    ({ spot }, asset) => piecesOfSum([{ amount: spot, asset }, { amount: -spec.strikes[asset] }], spec.payout) ?? [],
  );
  const underlyings = eachSpot(market, (asset) => [spec.strikes[asset]]);
  return { ...rainbowTerms(spec, underlyings, writeMargins, writeShortfalls), concavePieces };
}
