import { simd, type Column } from '@tailrun/kernels';
import { z } from 'zod';
import { scores } from '../capabilities/scores';
import { firstPassage } from '../capabilities/tilting';
import { finalSpot, meanSpot, underlyings } from '../capabilities/underlyings';
import * as field from '../fields';
import type { Block } from '../problem/block';
import type { Monitor } from '../problem/contract';
import { defineBuiltIn } from './definition';
import { knockMonitor, type Knock } from './knock';
import { UNREACHABLE, fixedPayment, logLevel, onMargin, signOf, toMargin, writeSpots } from './payoff';
import { spotScores } from './scores';

const schema = z.strictObject({
  type: z.literal('lookback'),
  right: field.right,
  strike: field.strike.optional().describe('Without one, the strike floats'),
  monitoring: field.monitoring,
  maturity: field.maturity,
});
type Lookback = field.InYears<z.output<typeof schema>>;

export const lookback = defineBuiltIn({
  schema,
  assets: 1,
  contract: (spec, { assets: [{ spot }] }) => ({
    maturity: spec.maturity,
    monitoring: spec.monitoring,
    bridged: spec.monitoring === 'continuous',
    unbounded: spec.right === 'call' || spec.strike === undefined,
    severalRegions: false,
    offers: [underlyings.offer([finalSpot, meanSpot].map((underlying) => underlying(spot, [spec.strike ?? spot])))],
    monitor: () => extremumMonitor(spec, spot),
  }),
});

/** A fixed payment that the strike knocks in. */
export const lookbackDigital = defineBuiltIn({
  schema: z.strictObject({
    ...schema.shape,
    type: z.literal('lookback-digital'),
    strike: field.strike,
    payout: field.payout,
  }),
  assets: 1,
  contract({ right, strike, payout, monitoring, maturity }, { assets: [{ spot }] }) {
    const level = logLevel(strike, spot);
    const knock: Knock = {
      kind: 'in',
      barriers: [right === 'call' ? { lower: -2 * UNREACHABLE, upper: level } : { lower: level, upper: UNREACHABLE }],
      continuous: monitoring === 'continuous',
      payoff: fixedPayment(payout),
    };
    return {
      maturity,
      monitoring,
      bridged: knock.continuous,
      unbounded: false,
      severalRegions: false,
      offers: [underlyings.offer([finalSpot(spot, [strike]), meanSpot(spot, [(spot + strike) / 2])])],
      monitor: (grid, crossings) => knockMonitor(knock, grid, crossings),
    };
  },
});

/** Its state is the extremum of the log return so far, the initial 0 included. */
function extremumMonitor({ right, strike, monitoring }: Lookback, spot: number): Monitor {
  // A fixed call and a floating put look at the maximum, and the other two at the minimum.
  const side = strike === undefined ? -signOf(right) : signOf(right);
  const keepExtreme = side > 0 ? simd.maximum : simd.minimum;
  const continuous = monitoring === 'continuous';

  function stepExtremum({ count, logReturns, stepStart, stepVariance, normals, scratch }: Block): Column {
    if (!continuous) return logReturns[0];
    simd.bridgeExtremum(count, scratch[0], stepStart, logReturns[0], stepVariance, normals[normals.length - 1], side);
    return scratch[0];
  }

  function writeMargins({ count, contractState, logReturns, scratch }: Block, out: Column): void {
    writeSpots(count, out, contractState[0], spot);
    if (strike !== undefined) return toMargin(count, out, { right, strike });
    writeSpots(count, scratch[0], logReturns[0], spot);
    simd.combine(count, out, out, side, scratch[0], -side);
  }

  return {
    drivers: continuous ? 1 : 0,
    initialState: [0],
    observe(block, step) {
      if (step.endsOnDate)
        keepExtreme(block.count, block.contractState[0], block.contractState[0], stepExtremum(block));
    },
    ...onMargin(writeMargins),
    // With a floating strike nearly every path pays.
    offers:
      strike === undefined
        ? []
        : [
            scores.offer(spotScores({ right, strike }, spot)),
            firstPassage.offer(({ count, contractState }, out) =>
              simd.affine(count, out, contractState[0], side, -side * logLevel(strike, spot)),
            ),
          ],
  };
}
