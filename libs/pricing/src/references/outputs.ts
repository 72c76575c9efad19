import type { Point, PricingOptions } from '../point/point';
import { referenceGreeks } from './greeks';
import { referenceRisk } from './risk';

export interface ReferenceOutput {
  value: number;
  method: string;
}

/** The true values of a point's outputs by name, found without simulation. Those that no method gives are left out. */
export function referenceOutputs(point: Point, options: PricingOptions = {}): Record<string, ReferenceOutput> {
  const risk = referenceRisk(point, options);
  return {
    ...referenceGreeks(point, options),
    ...(risk && {
      valueAtRisk: { value: risk.valueAtRisk, method: risk.method },
      expectedShortfall: { value: risk.expectedShortfall, method: risk.method },
    }),
  };
}
