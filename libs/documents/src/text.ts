// Users' text, made harmless wherever it is shown. Every command loads this, so it imports nothing.

/** What a terminal would obey rather than show: control codes, and the marks that reverse the direction of text. */
const ACTIVE = /(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;
/** XML and LaTeX refuse these. */
const NO_CHARACTER = /[\p{Cs}\ufffe\uffff]/gu;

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

/** The same on a single line. */
export function oneLine(text: string): string {
  return neutralise(text.replace(/[\r\n\t\u2028\u2029]+/g, ' ')).replace(NO_CHARACTER, escaped);
}
