// Text and numbers as LaTeX that any engine compiles with its default fonts.
import { oneLine } from '@tailrun/documents/text';

const SIGNS: Record<string, string> = {
  ...Object.fromEntries([...'#$%&_{}'].map((sign) => [sign, `\\${sign}`])),
  '\\': '\\textbackslash{}',
  '^': '\\textasciicircum{}',
  '~': '\\textasciitilde{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  '"': '\\texttt{\\char34}',
  '`': '\\textasciigrave{}',
  // At the start of a row, these would be read as options of the line break before it.
  '[': '{[}',
  '*': '{*}',
  '–': '--',
  '—': '---',
  '“': '``',
  '”': "''",
  '‘': '`',
  '’': "'",
  '…': '\\dots{}',
  '±': '$\\pm$',
  '×': '$\\times$',
  '÷': '$\\div$',
  '−': '$-$',
  '≤': '$\\le$',
  '≥': '$\\ge$',
  '†': '$^\\dagger$',
  µ: '$\\mu$',
  ...greek(
    'αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ',
    'alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon varphi chi ' +
      'psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega',
  ),
};

function greek(letters: string, names: string): Record<string, string> {
  return Object.fromEntries(names.split(' ').map((name, position) => [letters[position], `$\\${name}$`]));
}

/** ASCII, and the Latin letters and currency signs that pdfLaTeX reads as they are. */
const KNOWN = /[ -~£¥€§°²³]|(?![ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ])[À-ž]/u;

export function latexText(text: string): string {
  // TeX would join two hyphens into a dash, and two apostrophes into a quotation mark.
  const apart = oneLine(text)
    .normalize()
    .split(/(?<=-)(?=-)|(?<=')(?=')/);
  return apart.map((part) => [...part].map(latexCharacter).join('')).join('{}');
}

function latexCharacter(character: string): string {
  if (Object.hasOwn(SIGNS, character)) return SIGNS[character];
  if (KNOWN.test(character)) return character;
  if (/\s/.test(character)) return ' ';
  // pdfLaTeX stops at a character that it has no font for. It gets the bare letter, or else the code point.
  const [letter] = character.normalize('NFD');
  const code = character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0');
  return `{\\ifdefined\\Umathchar ${character}\\else ${/[a-z]/i.test(letter) ? letter : `[U+${code}]\\allowbreak`}\\fi}`;
}

const DECIMAL = String.raw`-?\d+(?:,\d{3})*(?:\.\d+)?`;
const NUMBER = String.raw`${DECIMAL}(?:e[-+]?\d+)?`;
const FIGURE = new RegExp(
  String.raw`(?<![\w.-])(\(${DECIMAL} ± ${DECIMAL}\)e-?\d+|\[${NUMBER}, ${NUMBER}\]|(?:p=)?${NUMBER}(?: ± ${NUMBER})?)(?![\w-])`,
);

/** Sets the numbers in a text as mathematics, with true minus signs and powers of ten. */
export function latexFigures(text: string): string {
  return text
    .split(FIGURE)
    .map((part, position) => (position % 2 === 1 ? `$${mathOf(part)}$` : latexText(part)))
    .join('');
}

function mathOf(figure: string): string {
  return figure
    .replace(/e\+?(-?\d+)/g, ' \\times 10^{$1}')
    .replace('±', '\\pm')
    .replace(/,(?=\d)/g, '{,}');
}
