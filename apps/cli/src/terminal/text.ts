/** What a terminal would obey rather than show: control codes, and the marks that reverse the direction of text. */
const ACTIVE = /(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Spells out control characters, but keeps line breaks and tabs. */
export function neutralise(text: string): string {
  return text.replace(ACTIVE, escaped);
}

/** The same for JSON, whose meaning it keeps, and for CSV, whose lines may end in a carriage return. */
export function neutraliseData(text: string): string {
  return text.replace(ACTIVE, (character) => (character === '\r' ? character : escaped(character)));
}

/** Users' text as a harmless single line. */
export function oneLine(text: string): string {
  return neutralise(text.replace(/[\r\n\t]+/g, ' '));
}

export function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && process.env.TERM !== 'dumb';
}

/** Pipes and files have no edge, unless COLUMNS sets one. */
export function widthOf(stream: NodeJS.WriteStream): number {
  return (stream.isTTY && stream.columns) || Number(process.env.COLUMNS) || Infinity;
}

function style(open: number, close: number): (text: string) => string {
  return (text) => (isTerminal(process.stdout) && !process.env.NO_COLOR ? `\x1b[${open}m${text}\x1b[${close}m` : text);
}

/** Styles for text that goes to stdout. They do nothing unless that is a terminal. */
export const bold = style(1, 22);
export const dim = style(2, 22);
export const yellow = style(33, 39);
