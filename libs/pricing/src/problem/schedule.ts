// A contract's dates as they are written, and as the grid takes them.
import { issueAt, type PointIssue } from '../errors';
import { checkRising } from '../fields';
import { SAME_TIME, type Monitoring, type Schedule } from './grid';

/** Whether the first of a list of dates is today, so that the spot on it is known. */
export function startsToday({ maturity, monitoring }: Schedule): boolean {
  return typeof monitoring === 'object' && monitoring[0] === 0 && maturity > 0;
}

/** Without today's date, and with a last date that differs from maturity by rounding alone moved to it. */
export function datesToCome(schedule: Schedule): { maturity: number; monitoring: Monitoring } {
  const { maturity, monitoring } = schedule;
  if (typeof monitoring !== 'object') return { maturity, monitoring };
  if (maturity === 0) return { maturity, monitoring: 1 };
  const dates = monitoring.slice(startsToday(schedule) ? 1 : 0);
  return { maturity, monitoring: watchesMaturity(schedule) ? dates.with(-1, maturity) : dates };
}

export function watchesMaturity({ maturity, monitoring }: Schedule): boolean {
  return typeof monitoring !== 'object' || monitoring[monitoring.length - 1] >= maturity * (1 - SAME_TIME);
}

/** For the spec of any contract. */
export function checkSchedule({ maturity, monitoring }: Schedule): PointIssue[] {
  if (typeof monitoring !== 'object') return [];
  const issues = checkRising(['monitoring'], monitoring);
  if (issues.length > 0) return issues;

  // Only the last date may pass maturity by a rounding error.
  const latest = (date: number): number => maturity * (date === monitoring.length - 1 ? 1 + SAME_TIME : 1 - SAME_TIME);
  const late = monitoring.findIndex((time, date) => time > latest(date));
  if (late >= 0) {
    const advice = monitoring.every(Number.isInteger)
      ? '. A list holds times in years. To try several numbers of dates, move it under sweep as contract.monitoring'
      : '';
    return [{ path: ['monitoring', late], message: `is after maturity${advice}` }];
  }
  return maturity > 0 && monitoring.at(-1) === 0 ? issueAt('monitoring', 'needs a time after today') : [];
}
