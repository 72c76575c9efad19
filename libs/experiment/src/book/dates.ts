// Dates as spreadsheets show them.

export const DATE_ORDERS = ['day-first', 'month-first'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** The ISO date under each order in which the text is one. */
export type DateReadings = Partial<Record<DateOrder, string>>;

const LONGEST_DATE = 60;
const TIME_OF_DAY = /(?:T|,? )\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[AP]M)? ?(?:Z|UTC|[+-]\d\d:?\d\d)?$/i;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i;

const YEAR_FIRST = /^(\d{4})(?:[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)[.日]?|(\d\d)(\d\d))$/;
/** With hyphens and a short year, the year could as well be first. */
const YEAR_LAST = /^(\d\d?)(?:([/.]) ?(\d\d?)\2 ?(\d\d|\d{4})|-(\d\d?)-(\d{4}))$/;
const DAY_THEN_NAME = /^(?<day>\d\d?)(?:st|nd|rd|th)?[-/. ]{0,2}(?<name>\p{L}{3,})[-/., ]{0,2}(?<year>\d\d|\d{4})$/iu;
const NAME_THEN_DAY = /^(?<name>\p{L}{3,})[-/. ]{0,2}(?<day>\d\d?)(?:st|nd|rd|th)?[-/, ]{1,2}(?<year>\d\d|\d{4})$/iu;
const YEAR_THEN_NAME = /^(?<year>\d{4})[-/ ](?<name>\p{L}{3,})[-/ ](?<day>\d\d?)$/u;

/** A time of day is dropped, since times count in whole days. */
export function readDate(written: string): DateReadings {
  if (written.length > LONGEST_DATE) return {};
  const text = written.normalize('NFKC').replace(TIME_OF_DAY, '').replace(WEEKDAY, '');
  const yearLast = YEAR_LAST.exec(text);
  if (yearLast) {
    const [first, second, year] = yearLast.slice(1).filter((part) => /^\d/.test(part ?? ''));
    return { 'day-first': isoDate(year, second, first), 'month-first': isoDate(year, first, second) };
  }
  const date = readYearFirst(text) ?? readWithName(text);
  return { 'day-first': date, 'month-first': date };
}

function readYearFirst(text: string): string | undefined {
  const [year, month, day] = YEAR_FIRST.exec(text)?.slice(1).filter(Boolean) ?? [];
  return year && isoDate(year, month, day);
}

function readWithName(text: string): string | undefined {
  const parts = (DAY_THEN_NAME.exec(text) ?? NAME_THEN_DAY.exec(text) ?? YEAR_THEN_NAME.exec(text))?.groups;
  const month = parts && monthNamed(parts.name.toLowerCase());
  return month ? isoDate(parts.year, String(month), parts.day) : undefined;
}

/** In English, German, French, Spanish, Italian, Dutch and Portuguese. Any three letters or more of one will do. */
const MONTH_NAMES = [
  'january januar jänner janvier enero gennaio januari janeiro',
  'february februar février febrero febbraio februari fevereiro',
  'march märz mrz mars marzo maart mrt março',
  'april avril abril aprile',
  'may mai mayo maggio mei maio',
  'june juni juin junio giugno junho',
  'july juli juillet julio luglio julho',
  'august août agosto augustus',
  'september septembre septiembre settembre setembro',
  'october oktober octobre octubre ottobre outubro',
  'november novembre noviembre novembro',
  'december dezember décembre diciembre dicembre dezembro',
].map((names) => names.split(' '));

function monthNamed(start: string): number | undefined {
  const months = MONTH_NAMES.flatMap((names, index) => (names.some((name) => name.startsWith(start)) ? index + 1 : []));
  return months.length === 1 ? months[0] : undefined;
}

/** Undefined if there is no such day. A year of two digits is in this century. */
function isoDate(year: string, month: string, day: string): string | undefined {
  const date = `${year.padStart(4, '20')}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
  const parsed = new Date(date);
  return parsed.getUTCDate() === Number(day) ? date : undefined;
}

const DAY_MS = 86_400_000;
/** Spreadsheets count a 29 February 1900, so their days are right only from this one on. */
const FIRST_OF_MARCH_1900 = 61;
const LAST_OF_9999 = 2_957_003;

/** The day that a spreadsheet stores as this number. */
export function dateOfSerial(serial: number, countsFrom1904 = false): string | undefined {
  if (!(serial >= FIRST_OF_MARCH_1900 && serial <= LAST_OF_9999)) return undefined;
  const origin = countsFrom1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  return new Date(origin + Math.round(serial * DAY_MS)).toISOString().slice(0, 10);
}
