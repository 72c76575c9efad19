// The two packages build Unicode's tables when they load, which takes a quarter of a short command's time. Most text
// does not need them. They are required rather than imported, since a table is laid out synchronously.
/* eslint-disable @typescript-eslint/no-require-imports */

/** One column each: printable Latin-1 less the soft hyphen, Greek letters, dashes, and the signs in tailrun's tables. */
const NARROW = /^[ -~\u00a0-\u00ac\u00ae-\u00ffΑ-Ρα-ω–—…−√∞≈≤≥]*$/;
// eslint-disable-next-line no-control-regex
const STYLE = /\x1b\[\d+m/g;

/** The columns that a line of text takes in a terminal. */
export function stringWidth(text: string): number {
  const plain = text.replace(STYLE, '');
  if (NARROW.test(plain)) return plain.length;
  return (require('string-width') as typeof import('string-width')).default(text);
}

export function wrapAnsi(text: string, width: number, options?: { hard: boolean }): string {
  return (require('wrap-ansi') as typeof import('wrap-ansi')).default(text, width, options);
}
