import { RISK_OUTPUTS } from '@tailrun/documents';
import type { Point, PricingOptions } from '@tailrun/pricing';
import { alternatives, quote } from '../wording';

/** What is wrong with aiming a precision at an output. Users' own estimators may give any, so only their runs can tell. */
export function faultInTarget(
  output: string,
  points: Iterable<{ point: Point }>,
  { plugins = [] }: PricingOptions,
): string | undefined {
  const askedOf = ({ greeks = [], risk }: Point): string[] => [...greeks, ...(risk ? RISK_OUTPUTS : [])];
  const mayGive = (point: Point): boolean =>
    plugins.some(({ type }) => type === point.estimator.type) ||
    askedOf(point).some((name) => output === name || output.replace(/\.\d+$/, '') === name);
  for (const { point } of points) if (mayGive(point)) return undefined;
  const [first] = points;
  if (!first) return undefined;
  const asked = askedOf(first.point);
  const advice = asked.length > 0 ? `Use ${alternatives(asked)}.` : 'Ask for it under greeks or risk.';
  return `No point has the output ${quote(output)}. ${advice}`;
}
