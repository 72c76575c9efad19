// Room for text, reckoned without a browser to measure it.

/** Of a digit at 11 px, in the widest of the usual sans-serif fonts. */
const DIGIT_WIDTH = 7;
export const LINE_HEIGHT = 13;

function textWidth(text: string): number {
  const digits = [...text].map((character) => {
    if (/[ .,:;'|()[\]ijlftr-]/.test(character)) return 0.6;
    return /[MWmw%@=]|[^\0-\u2bff]/u.test(character) ? 1.6 : /\p{Lu}/u.test(character) ? 1.2 : 1;
  });
  return DIGIT_WIDTH * digits.reduce((sum, width) => sum + width, 0);
}

/** Of the widest line among the labels. */
export function widthOf(labels: readonly string[]): number {
  const lines = labels.flatMap((label) => label.split('\n'));
  return Math.ceil(lines.reduce((widest, line) => Math.max(widest, textWidth(line)), 0));
}

export function heightOf(labels: readonly string[]): number {
  return LINE_HEIGHT * labels.reduce((most, label) => Math.max(most, label.split('\n').length), 1);
}

/** A number, a few letters, or else any character. */
const PARTS_OF_A_WORD = /(-?\d[\d.]{0,20}(e[-+]?\d+)?|[a-z]{1,12}=?|.)\s*/giu;

/** Breaks a text into lines. It never breaks a number, nor ends on a part of one where there are too many lines. */
export function wrap(text: string, width: number, mostLines = Infinity): string {
  const pieces = (text.match(/\S+\s*/g) ?? []).flatMap((word) =>
    textWidth(word.trimEnd()) <= width ? word : (word.match(PARTS_OF_A_WORD) ?? []),
  );
  const lines: string[] = [];
  for (const piece of pieces) {
    const last = lines.length - 1;
    if (last >= 0 && textWidth((lines[last] + piece).trimEnd()) <= width) lines[last] += piece;
    else if (lines.length === mostLines) return `${joined(lines)} …`;
    else lines.push(piece);
  }
  return joined(lines);
}

function joined(lines: readonly string[]): string {
  return lines.map((line) => line.trimEnd()).join('\n');
}
