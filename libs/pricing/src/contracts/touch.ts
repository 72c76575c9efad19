import { z } from 'zod';
import { finalSpot, meanSpot, underlyings } from '../capabilities/underlyings';
import { issueAt } from '../errors';
import * as field from '../fields';
import type { Model } from '../problem/model';
import { datesToCome } from '../problem/schedule';
import { defineBuiltIn, type ContractFields } from './definition';
import { knockMonitor, type Knock } from './knock';
import { barriersOf, checkLevels, finalLevels, levelFields, touchedWarning } from './levels';
import { breaksForInterest, paidAtTouch } from './paid-at-touch';
import { fixedPayment } from './payoff';

const schema = z.strictObject({
  type: z.literal('touch'),
  ...levelFields,
  monitoring: field.monitoring,
  maturity: field.maturity,
  payout: field.payout,
  paidAt: z.enum(['maturity', 'touch']).default('maturity'),
});
export type Touch = field.InYears<z.output<typeof schema>>;

/** One-touch and no-touch options: a fixed payment that barriers knock in or out. */
export const touch = defineBuiltIn({
  schema,
  assets: 1,

  check(spec) {
    if (spec.knock === 'in' || spec.paidAt === 'maturity') return checkLevels(spec);
    return issueAt('paidAt', 'must be maturity with knock: out, which pays only if there is no touch');
  },

  contract: touchContract,
});

export function touchContract(spec: Touch, { rate, assets: [{ spot }] }: Model): ContractFields {
  const knock: Knock = { ...barriersOf(spec, spot), kind: spec.knock, payoff: fixedPayment(spec.payout) };
  const levels = finalLevels(spec);
  const halfWay = levels.map((level) => (spot + level) / 2);
  const isEarly = spec.paidAt === 'touch';
  return {
    ...datesToCome(spec),
    breaks: isEarly && knock.continuous ? breaksForInterest(rate, spec.maturity) : [],
    bridged: knock.continuous,
    unbounded: false,
    severalRegions: spec.knock === 'in' && levels.length > 1,
    offers: [underlyings.offer([finalSpot(spot, levels), meanSpot(spot, halfWay)])],
    warnings: knock.touched ? [touchedWarning(`it is ${spec.knock === 'in' ? 'sure to pay' : 'worth nothing'}`)] : [],
    monitor: (grid, crossings) =>
      isEarly ? paidAtTouch(knock, rate, grid, crossings) : knockMonitor(knock, grid, crossings),
  };
}
