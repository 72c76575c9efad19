import type { Warning } from '../warning';

/** For the estimators that regrow paths from others. */
export function collapsedAncestry(remedies: string): Warning {
  return {
    code: 'collapsed-ancestry',
    message: `The paying paths descend from only a few of the first ones, so a run's interval is too narrow. Try ${remedies}, or the auto estimator.`,
  };
}
