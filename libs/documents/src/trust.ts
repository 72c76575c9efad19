import { formatCount } from './format';
import { RISK_OUTPUTS } from './outputs';
import type { Warning } from './result';
import { plural } from './wording';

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

/** A warning that some of a point's runs gave. Summaries that are stored have only this opening to mark it as theirs. */
export function warningOfRuns({ code, message }: Warning, warned: number, runs: number): Warning {
  return { code, message: `In ${formatCount(warned)} of ${plural(runs, 'run')}: ${message}` };
}

function isOfRuns({ message }: Warning): boolean {
  return /^In [\d,]+ of [\d,]+ runs?: /.test(message);
}
