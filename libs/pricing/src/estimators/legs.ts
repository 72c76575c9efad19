// The paths that pay one leg of a contract lie far from those that pay another, so an estimator that aims at the
// paying paths prices each leg on its own.
import type { Outcome } from '../sampling/outcome';
import { lengthOf, sumOver } from '../vectors';

/** A leg with less of the variance than this cannot spoil the interval, so its warnings are left out. */
const TELLING_VARIANCE = 0.1;
/** Beside a leg that pays this often, one that such an estimator cannot make pay at all is lost in the error. */
const COMMON = 1e-3;

/** The legs must have been priced on independent paths. */
export function sumOverLegs(legs: readonly Outcome[]): Outcome {
  const largest = legs.reduce((best, leg) => (leg.estimate > best.estimate ? leg : best));

  const stdError = lengthOf(legs.map((leg) => leg.stdError ?? 0));
  const shareOf = (leg: Outcome): number =>
    ((leg.stdError ?? 0) / stdError || 0) * ((leg.stdError ?? 0) / stdError || 0);
  const biases = legs.flatMap((leg) => leg.discretisationBias ?? []);
  const tells = (leg: Outcome): boolean =>
    leg === largest || (leg.stdError === null ? (largest.probability ?? 0) < COMMON : shareOf(leg) > TELLING_VARIANCE);
  const warnings = legs.filter(tells).flatMap((leg) => leg.warnings);
  return {
    estimate: sumOver(legs, (leg) => leg.estimate),
    stdError: largest.stdError === null ? null : stdError,
    // Welch and Satterthwaite's.
    degreesOfFreedom: 1 / (sumOver(legs, (leg) => (shareOf(leg) * shareOf(leg)) / leg.degreesOfFreedom || 0) || 1),
    probability: Math.min(
      sumOver(legs, (leg) => leg.probability ?? 0),
      1,
    ),
    discretisationBias: typeof largest.discretisationBias === 'number' ? sumOver(biases, (bias) => bias) : undefined,
    diagnostics: { ...largest.diagnostics, legPrices: legs.map((leg) => leg.estimate) },
    warnings: warnings.filter(({ code }, i) => warnings.findIndex((other) => other.code === code) === i),
  };
}
