// The paths that pay one leg of a contract lie far from those that pay another, so an estimator that aims at the
// paying paths prices each leg on its own.
import { sumOfOutcomes, type Outcome } from '../sampling/outcome';
import { sumOver } from '../vectors';

/** A leg with less of the variance than this cannot spoil the interval, so its warnings are left out. */
const TELLING_VARIANCE = 0.1;
/** Beside a leg that pays this often, one that such an estimator cannot make pay at all is lost in the error. */
const COMMON = 1e-3;

/** The legs must have been priced on independent paths. */
export function sumOverLegs(legs: readonly Outcome[]): Outcome {
  const largest = legs.reduce((best, leg) => (leg.estimate > best.estimate ? leg : best));

  const { shares, ...sum } = sumOfOutcomes(legs);
  const biases = legs.flatMap((leg) => leg.discretisationBias ?? []);
  const tells = (leg: Outcome, i: number): boolean =>
    leg === largest || (leg.stdError === null ? (largest.probability ?? 0) < COMMON : shares[i] > TELLING_VARIANCE);
  const warnings = legs.filter(tells).flatMap((leg) => leg.warnings);
  return {
    ...sum,
    stdError: largest.stdError === null ? null : sum.stdError,
    discretisationBias: typeof largest.discretisationBias === 'number' ? sumOver(biases, (bias) => bias) : undefined,
    diagnostics: { ...largest.diagnostics, legPrices: legs.map((leg) => leg.estimate) },
    warnings: warnings.filter(({ code }, i) => warnings.findIndex((other) => other.code === code) === i),
  };
}
