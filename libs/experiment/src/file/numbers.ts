import { quote } from '../wording';

const LONGEST_NUMBER = 400;
const DECIMAL = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:e([+-]?\d{1,4}))?\s*(%)?$/i;

/** A number as people write it: `1e-3`, `1_000_000`, `1 000 000` or `20%`. */
export function parseNumber(text: string): { value: number; percent: boolean } | undefined {
  if (text.length > LONGEST_NUMBER) return undefined;
  const plain = text
    .trim()
    .replace(/[\u2212\u2013]/g, '-')
    .replace(/(?<=\d)_(?=\d)/g, '')
    .replace(/^[+-]?[1-9]\d{0,2}(\s\d{3})+(?=\.|$)/, (grouped) => grouped.replace(/\s/g, ''));
  const match = DECIMAL.exec(plain);
  if (!match) return undefined;
  const [, digits, exponent = '0', percent] = match;
  // Moving the exponent rounds once, so 7% is the same double as 0.07, which 7 / 100 need not be.
  return { value: Number(`${digits}e${Number(exponent) - (percent ? 2 : 0)}`), percent: percent !== undefined };
}

/** Why a number written with a comma is refused, or undefined if the text is not such a number. */
export function explainComma(text: string): string | undefined {
  const written = text.trim();
  if (written.length > LONGEST_NUMBER || !written.includes(',')) return undefined;
  const asDecimal = written.replaceAll('.', '').replace(',', '.');
  const asThousands = written.replaceAll(',', '');
  const readings = [
    /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(written) && asThousands,
    /^[+-]?[\d.]+,\d[^.]*$/.test(written) && parseNumber(asDecimal) && asDecimal,
  ].filter(Boolean);
  if (readings.length === 0) return undefined;
  return `${quote(written)} has a comma. Numbers take a decimal point and no thousands commas: write ${readings.join(' or ')}.`;
}
