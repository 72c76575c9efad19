// Numbers as spreadsheets show them.

export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** The number as an experiment file would have it, under each decimal mark with which the text is one. */
export type NumeralReadings = Partial<Record<DecimalMark, string>>;

const LONGEST_NUMERAL = 60;
const WHOLE = /^-?\d+%?$/;

/** Thousands are parted by the other mark, a space or an apostrophe. India writes 1,00,000. */
const GROUPED = {
  point: /^[1-9]\d{0,2}(?:([, '’])\d{3}(?:\1\d{3})*|(?:,\d\d)+,\d{3})(?:\.\d*)?$/,
  comma: /^[1-9]\d{0,2}([. '’])\d{3}(?:\1\d{3})*(?:,\d*)?$/,
};
const UNGROUPED = {
  point: /^(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)? ?%?$/i,
  comma: /^(?:\d+,?\d*|,\d+)(?:e[+-]?\d+)? ?%?$/i,
};

export function readNumeral(written: string): NumeralReadings {
  if (WHOLE.test(written)) return { point: written, comma: written };
  if (written.length > LONGEST_NUMERAL) return {};
  const text = written
    .normalize('NFKC')
    .replace(/[\u2212\u2013]/g, '-')
    .replace(/ ?[$€£¥₹] ?/, '')
    .trim();
  // Accountants write −5 as (5), and some ledgers as 5-.
  const negated = /^(?:\((.+)\)|-(.+)|(.+)-)$/.exec(text)?.slice(1).find(Boolean);
  const [sign, size] = negated ? ['-', negated.trim()] : ['', text.replace(/^\+/, '')];
  const isIn = (mark: DecimalMark): boolean => UNGROUPED[mark].test(size) || GROUPED[mark].test(size);
  return {
    point: isIn('point') ? sign + size.replace(/[, '’]/g, '') : undefined,
    comma: isIn('comma') ? sign + size.replace(/[. '’]/g, '').replace(',', '.') : undefined,
  };
}
