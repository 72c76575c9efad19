// Options on the final spots of several assets.
import { simd, type Column } from '@tailrun/kernels';
import { z } from 'zod';
import { concavePieces, piecesOfSum } from '../capabilities/concave-pieces';
import { runningShortfall } from '../capabilities/scores';
import { eachSpot, geometricBasket, underlyings } from '../capabilities/underlyings';
import type { PointIssue } from '../errors';
import * as field from '../fields';
import type { Block } from '../problem/block';
import type { Offer } from '../problem/capability';
import { STATELESS } from '../problem/contract';
import type { Model } from '../problem/model';
import { defineBuiltIn, type ContractFields } from './definition';
import { UNREACHABLE, logLevel, marginLegs, onMargin, toMargin, writeSpots } from './payoff';
import type { Option, WriteColumn } from './payoff';

const { maturity, signedAmount, strike } = field;
const strikes = field.perAsset(strike);

export const spread = defineBuiltIn({
  schema: z.strictObject({ type: z.literal('spread'), strike: signedAmount, maturity }),
  assets: 2,
  contract: (spec, model) => basketContract({ ...spec, right: 'call', weights: [1, -1] }, model),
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
  check: ({ weights }, assets) => field.checkPerAsset('weights', weights, assets),
  contract: basketContract,
});

export const multistrike = defineBuiltIn({
  schema: z.strictObject({ type: z.literal('multistrike'), strikes, maturity }),
  assets: 'any',
  check: checkStrikes,
  contract: bestOfContract,
});

export const outperformanceDigital = defineBuiltIn({
  schema: z.strictObject({ type: z.literal('outperformance-digital'), strike, maturity }),
  assets: 'any',
  contract(spec, model) {
    // It pays at the strike too, which matters where a volatility is 0.
    const justBelow = spec.strike * (1 - Number.EPSILON);
    return bestOfContract({ ...spec, strikes: model.assets.map(() => justBelow), payout: 1 }, model);
  },
});

export const pyramid = defineBuiltIn({
  schema: z.strictObject({ type: z.literal('pyramid'), strikes, strike, maturity }),
  assets: 'any',
  check: checkStrikes,
  contract: (spec, model) =>
    rainbowContract(spec, aroundStrikes(spec, model), (block, out) => {
      simd.fill(block.count, out, -spec.strike);
      forEachGap(block, model, spec.strikes, (gap) => {
        simd.absolute(block.count, gap, gap);
        simd.addScaled(block.count, out, gap, 1);
      });
    }),
});

export const madonna = defineBuiltIn({
  schema: z.strictObject({ type: z.literal('madonna'), strikes, strike, maturity }),
  assets: 'any',
  check: checkStrikes,
  contract: (spec, model) =>
    rainbowContract(spec, aroundStrikes(spec, model), (block, out) => {
      simd.fill(block.count, out, 0);
      forEachGap(block, model, spec.strikes, (gap) => simd.addProduct(block.count, out, gap, gap));
      simd.squareRoots(block.count, out, out);
      simd.affine(block.count, out, out, 1, -spec.strike);
    }),
});

function checkStrikes({ strikes }: { strikes: number[] }, assets: number): PointIssue[] {
  return field.checkPerAsset('strikes', strikes, assets);
}

/** An asset's distance from its strike bends there, and pays by itself at the common strike's distance. */
function aroundStrikes({ strikes, strike }: { strikes: number[]; strike: number }, model: Model): Offer[] {
  return [underlyings.offer(eachSpot(model, (asset) => [strikes[asset], strikes[asset] + strike]))];
}

function rainbowContract(
  { maturity, payout }: { maturity: number; payout?: number },
  offers: Offer[],
  writeMargins: WriteColumn,
  writeShortfalls?: WriteColumn,
): ContractFields {
  const margin = onMargin(writeMargins, payout);
  const shortfall = writeShortfalls ?? margin.shortfall;
  const soFar = runningShortfall.offer((block, _step, out) => shortfall(block, out));
  const monitor = { ...STATELESS, ...margin, shortfall, offers: [soFar] };
  return { maturity, monitoring: 1, unbounded: payout === undefined, offers, monitor: () => monitor };
}

/** Calls `use` with each asset's final spot less its strike. */
function forEachGap(block: Block, model: Model, strikes: number[], use: (gap: Column) => void): void {
  const { count, logReturns, scratch } = block;
  const [gap] = scratch;
  for (const [i, { spot }] of model.assets.entries()) {
    writeSpots(count, gap, logReturns[i], spot);
    simd.affine(count, gap, gap, 1, -strikes[i]);
    use(gap);
  }
}

function basketContract(option: Option & { weights: number[]; maturity: number }, { assets }: Model): ContractFields {
  const holdings = assets.map(({ spot }, asset) => ({ amount: option.weights[asset] * spot, asset }));
  const offers = [
    underlyings.offer([geometricBasket(assets, option.weights, option.strike)]),
    concavePieces.offer(piecesOfSum(marginLegs(option, holdings))),
  ];
  return rainbowContract(option, offers, ({ count, logReturns }, out) => {
    simd.fill(count, out, 0);
    for (const [i, { spot }] of assets.entries())
      simd.addExponentials(count, out, logReturns[i], option.weights[i] * spot);
    toMargin(count, out, option);
  });
}

/** Pays on whichever asset ends furthest above its own strike. */
function bestOfContract(spec: { strikes: number[]; maturity: number; payout?: number }, model: Model): ContractFields {
  const writeMargins: WriteColumn = (block, out) => {
    simd.fill(block.count, out, 0);
    forEachGap(block, model, spec.strikes, (gap) => simd.maximum(block.count, out, out, gap));
  };

  // Measured in standard deviations, so that the asset most likely to pay is also the closest.
  const writeShortfalls: WriteColumn = ({ count, logReturns, scratch: [distance] }, out) => {
    simd.fill(count, out, UNREACHABLE);
    for (const [i, { spot, volatility }] of model.assets.entries()) {
      const scale = 1 / Math.max(volatility, 1e-6);
      simd.affine(count, distance, logReturns[i], -scale, scale * logLevel(spec.strikes[i], spot));
      simd.minimum(count, out, out, distance);
    }
    simd.atLeast(count, out, out, 0);
  };

  const pieces = model.assets.flatMap(
    ({ spot }, asset) => piecesOfSum([{ amount: spot, asset }, { amount: -spec.strikes[asset] }], spec.payout) ?? [],
  );
  const offers = [underlyings.offer(eachSpot(model, (asset) => [spec.strikes[asset]])), concavePieces.offer(pieces)];
  return rainbowContract(spec, offers, writeMargins, writeShortfalls);
}
