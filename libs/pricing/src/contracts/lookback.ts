import { simd, type Column } from '@tailrun/kernels';
import { z } from 'zod';
import { pastKink, paysOnExtremum } from '../capabilities/greeks';
import { scores } from '../capabilities/scores';
import { firstPassage } from '../capabilities/tilting';
import { finalSpot, meanSpot, underlyings } from '../capabilities/underlyings';
import * as field from '../fields';
import type { Block } from '../problem/block';
import type { Monitor } from '../problem/contract';
import { datesToCome } from '../problem/schedule';
import type { Warning } from '../warning';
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
  extremum: field.price.optional().describe('The highest or lowest spot so far, whichever it pays on'),
});
type Lookback = field.InYears<z.output<typeof schema>>;

export const lookback = defineBuiltIn({
  schema,
  assets: 1,
  contract: (spec, { assets: [{ spot }] }) => ({
    ...datesToCome(spec),
    bridged: spec.monitoring === 'continuous',
    unbounded: spec.right === 'call' || spec.strike === undefined,
    severalRegions: false,
    offers: [
      underlyings.offer([finalSpot, meanSpot].map((underlying) => underlying(spot, [spec.strike ?? spot]))),
      paysOnExtremum.offer(true),
      pastKink.offer(isInTheMoney(spec, spot)),
    ],
    warnings: warningsOf(spec, spot),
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
  contract(spec, { assets: [{ spot }] }) {
    const { right, strike, payout, monitoring } = spec;
    const level = logLevel(strike, spot);
    const knock: Knock = {
      kind: 'in',
      barriers: [right === 'call' ? { lower: -2 * UNREACHABLE, upper: level } : { lower: level, upper: UNREACHABLE }],
      touched: isInTheMoney(spec, spot),
      continuous: monitoring === 'continuous',
      payoff: fixedPayment(payout),
    };
    return {
      ...datesToCome(spec),
      bridged: knock.continuous,
      unbounded: false,
      severalRegions: false,
      offers: [
        underlyings.offer([finalSpot(spot, [strike]), meanSpot(spot, [(spot + strike) / 2])]),
        pastKink.offer(knock.touched),
      ],
      warnings: warningsOf(spec, spot),
      monitor: (grid, crossings) => knockMonitor(knock, grid, crossings),
    };
  },
});

type Terms = Pick<Lookback, 'right' | 'strike' | 'extremum'>;

/** A fixed call and a floating put look at the maximum (1), and the other two at the minimum (−1). */
function sideOf({ right, strike }: Terms): number {
  return strike === undefined ? -signOf(right) : signOf(right);
}

/** Today's spot counts, whatever the monitoring. */
export function extremumSoFar(terms: Terms, spot: number): number {
  return (sideOf(terms) > 0 ? Math.max : Math.min)(terms.extremum ?? spot, spot);
}

function isInTheMoney(terms: Terms, spot: number): boolean {
  return terms.strike === undefined || signOf(terms.right) * (extremumSoFar(terms, spot) - terms.strike) >= 0;
}

function warningsOf(terms: Terms, spot: number): Warning[] {
  if (terms.extremum === undefined || terms.extremum === extremumSoFar(terms, spot)) return [];
  const [kind, beyond] = sideOf(terms) > 0 ? ['highest', 'above'] : ['lowest', 'below'];
  const message = `This lookback pays on the ${kind} spot, and today's is ${beyond} its extremum, so it takes that one's place. Check the extremum.`;
  return [{ code: 'extremum-passed', message }];
}

/** Its state is the extremum of the log return so far. */
function extremumMonitor(spec: Lookback, spot: number): Monitor {
  const { right, strike, monitoring } = spec;
  const side = sideOf(spec);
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
    initialState: [logLevel(extremumSoFar(spec, spot), spot)],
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
