// Tenors and dates as years. Days count as 1/365 of a year, and no holiday moves a date.

/** Years, a tenor such as `'6M'`, or an ISO date such as `'2027-12-17'`. */
export type Time = number | string;

export const TENOR = /^(\d{1,5})([DWMY])$/;

const DAYS_A_YEAR = 365;
const MILLISECONDS_A_DAY = 86_400_000;

/** Undefined for a date if today's is not known. */
export function yearsTo(time: Time, today?: string): number | undefined {
  if (typeof time === 'number') return time;
  const tenor = TENOR.exec(time);
  if (tenor) return tenorInYears(Number(tenor[1]), tenor[2], today);
  return today === undefined ? undefined : yearsBetween(new Date(today), new Date(time));
}

function tenorInYears(count: number, unit: string, today?: string): number {
  if (unit === 'D' || unit === 'W') return (unit === 'W' ? 7 * count : count) / DAYS_A_YEAR;
  const months = unit === 'Y' ? 12 * count : count;
  return today === undefined ? months / 12 : yearsBetween(new Date(today), monthsAfter(new Date(today), months));
}

/** The same day of the month, or the last of a month that is too short for it. */
function monthsAfter(date: Date, months: number): Date {
  const later = new Date(date);
  later.setUTCMonth(date.getUTCMonth() + months + 1, 0);
  later.setUTCDate(Math.min(date.getUTCDate(), later.getUTCDate()));
  return later;
}

function yearsBetween(from: Date, to: Date): number {
  return (to.getTime() - from.getTime()) / MILLISECONDS_A_DAY / DAYS_A_YEAR;
}
