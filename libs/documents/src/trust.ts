import { RISK_OUTPUTS } from './outputs';
import type { Warning } from './result';

/** Of the runs taken together. Where single runs say the same of their own intervals, the point's may still hold. */
const OF_THE_POINT = ['no-hits', 'few-hits', 'dominant-runs', 'one-run', 'no-spread', 'failed-runs'];
/** Runs that warn of these miss part of the price, however many there are and however large. */
export const BLIND_SPOTS = ['missed-region', 'infinite-variance'];
const OF_THE_TAIL = ['few-tail-paths', 'tail-not-reached'];

/** The codes of the warnings that put a point's interval in doubt: that of its price, or of `output`. */
export function doubtsAbout({ warnings }: { warnings: readonly Warning[] }, output?: string): string[] {
  const ofRuns = output !== undefined && RISK_OUTPUTS.includes(output) ? [...BLIND_SPOTS, ...OF_THE_TAIL] : BLIND_SPOTS;
  return warnings
    .filter((warning) => ofRuns.includes(warning.code) || (OF_THE_POINT.includes(warning.code) && !isOfRuns(warning)))
    .map(({ code }) => code);
}

/** Only its opening, "In 3 of 50 runs:", tells a warning of single runs from the point's own in a stored summary. */
function isOfRuns({ message }: Warning): boolean {
  return /^In [\d,]+ of [\d,]+ runs?: /.test(message);
}
