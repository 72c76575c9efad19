import { z } from 'zod';
import { boundedByFinalSpot } from '../capabilities/tilting';
import { finalSpot, meanSpot, underlyings, type Underlying } from '../capabilities/underlyings';
import * as field from '../fields';
import { datesToCome, watchesMaturity } from '../problem/schedule';
import type { Warning } from '../warning';
import { defineBuiltIn, type ContractFields } from './definition';
import { knockMonitor, type Knock } from './knock';
import { sumOfLegs } from './legs';
import { barriersOf, checkLevels, finalLevels, levelFields, touchedWarning } from './levels';
import { optionOnSpot, overlap } from './payoff';
import { touchContract, type Touch } from './touch';

const schema = z.strictObject({
  type: z.literal('barrier'),
  right: field.right,
  strike: field.strike,
  ...levelFields,
  monitoring: field.monitoring,
  maturity: field.maturity,
  rebate: field
    .optional(field.strike, 0)
    .describe('Paid at the touch by a knock-out, and at maturity by a knock-in that was never touched'),
});
type Barrier = field.InYears<z.output<typeof schema>>;

export const barrier = defineBuiltIn({
  schema,
  assets: 1,
  check: checkLevels,

  contract(spec, model) {
    const [{ spot }] = model.assets;
    const knock: Knock = { ...barriersOf(spec, spot), kind: spec.knock, payoff: optionOnSpot(spec, spot) };
    const option = optionContract(spec, knock, spot);
    const warnings = warningsOf(spec, knock);
    if (!spec.rebate) return { ...option, warnings };

    const rebate = touchContract(rebateOf(spec), model);
    const [ifTouched, ifNot] = spec.knock === 'in' ? [option, rebate] : [rebate, option];
    if (knock.touched) return { ...ifTouched, warnings };
    if (cannotPay(spec, knock)) return { ...rebate, warnings };
    return { ...sumOfLegs(ifTouched, ifNot), offers: [underlyings.offer(underlyingsOf(spec, spot))] };
  },
});

/** The rebate is paid just where the option is not. */
export function rebateOf({ knock, lower, upper, monitoring, maturity, rebate = 0 }: Barrier): Touch {
  const terms = { type: 'touch', lower, upper, monitoring, maturity, payout: rebate } as const;
  return knock === 'out' ? { ...terms, knock: 'in', paidAt: 'touch' } : { ...terms, knock: 'out', paidAt: 'maturity' };
}

function optionContract(spec: Barrier, knock: Knock, spot: number): ContractFields {
  const isCapped = spec.knock === 'out' && spec.upper !== undefined && watchesMaturity(spec);
  return {
    ...datesToCome(spec),
    bridged: knock.continuous,
    unbounded: spec.right === 'call' && !isCapped,
    severalRegions: spec.knock === 'in' && spec.lower !== undefined && spec.upper !== undefined,
    offers: [
      underlyings.offer(underlyingsOf(spec, spot)),
      boundedByFinalSpot.offer(spec.right === 'call' ? true : undefined),
    ],
    monitor: (grid, crossings) => knockMonitor(knock, grid, crossings),
  };
}

/** The payoff ends at a barrier, and a path whose mean lies half-way to one has often touched it. */
function underlyingsOf(spec: Barrier, spot: number): Underlying[] {
  const levels = finalLevels(spec);
  const halfWay = (from: number): number[] => levels.map((level) => (from + level) / 2);
  return [finalSpot(spot, [spec.strike, ...levels, ...halfWay(spec.strike)]), meanSpot(spot, halfWay(spot))];
}

function cannotPay(spec: Barrier, { kind, barriers, payoff }: Knock): boolean {
  const paying = overlap(barriers[barriers.length - 1], payoff.inTheMoney);
  return kind === 'out' && watchesMaturity(spec) && paying.lower >= paying.upper;
}

function warningsOf(spec: Barrier, knock: Knock): Warning[] {
  const worth = spec.rebate ? 'worth its rebate alone' : 'worth nothing';
  if (knock.touched) {
    return [touchedWarning(knock.kind === 'out' ? `the option is ${worth}` : 'this is the vanilla option')];
  }
  if (!cannotPay(spec, knock)) return [];
  const message = `The option is in the money only beyond a barrier that knocks it out, so it is ${worth}. Check the strike.`;
  return [{ code: 'cannot-pay', message }];
}
