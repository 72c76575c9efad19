import { TENOR } from '@tailrun/pricing';

/** A tenor as people write it, `6m` or `6 M`, in its proper form. */
export function parseTenor(text: string): string | undefined {
  const tenor = text.toUpperCase().replace(/(?<=\d) (?=\D)/, '');
  return TENOR.test(tenor) ? tenor : undefined;
}

/** Programs write a date with the time of its midnight. */
const DATE = /^(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[T ]00:00(?::00(?:\.0+)?)?(?:Z|\+00:00)?)?$/;

/** A date whose year comes first, in its ISO form. Whether that day exists is the schema's to check. */
export function parseDate(text: string): string | undefined {
  const parts = DATE.exec(text)?.slice(1);
  return parts?.map((part) => part.padStart(2, '0')).join('-');
}
