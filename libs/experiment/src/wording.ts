import { distance } from 'fastest-levenshtein';

const QUOTED_LENGTH = 60;

/** Keywords are compared without letter case or width, spaces, hyphens or underscores. */
export function fold(word: string): string {
  return word
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_\-\u200b\u2010-\u2015\u2212]/g, '');
}

/** The keyword that is spelt as written, or else the first that is but for case, hyphens and underscores. */
export function findKeyword(written: string, keywords: Iterable<string>): string | undefined {
  const all = [...keywords];
  if (all.includes(written)) return written;
  const folded = fold(written);
  return all.find((keyword) => fold(keyword) === folded);
}

/** The candidate that was most likely meant: a near spelling, or else a word cut short or drawn out. */
export function nearest(written: string, candidates: readonly string[]): string | undefined {
  const word = fold(written.slice(0, QUOTED_LENGTH));
  let best: string | undefined;
  let bestDistance = Math.floor(word.length / 3) + (word.length > 3 ? 2 : 1);
  for (const candidate of candidates) {
    const edits = distance(word, fold(candidate));
    if (edits < bestDistance) [best, bestDistance] = [candidate, edits];
  }
  if (best !== undefined || word.length < 3) return best;
  return candidates.find((candidate) => {
    const folded = fold(candidate);
    return folded.startsWith(word) || (folded.length > 2 && word.startsWith(folded));
  });
}

/** Whether it is the word but for a slip of the fingers. This is stricter than `nearest`: `date` is not `rate`. */
export function isMisspelling(written: string, word: string): boolean {
  const [typed, meant] = [fold(written.slice(0, QUOTED_LENGTH)), fold(word)];
  if (typed === meant) return true;
  const edits = distance(typed, meant);
  const lettersOf = (text: string): string => [...text].sort().join('');
  if (edits === 2 && lettersOf(typed) === lettersOf(meant)) return true;
  if (typed[0] !== meant[0]) return edits === 1 && meant.length >= 6;
  return edits <= (meant.length >= 8 ? 2 : meant.length >= 4 ? 1 : 0);
}

/** A closing sentence for an error: the likely word, or all that would be right. */
export function suggest(written: string, candidates: readonly string[]): string {
  const likely = nearest(written, candidates);
  return likely === undefined ? `Use ${alternatives(candidates)}.` : `Did you mean ${likely}?`;
}

export function alternatives(words: readonly string[]): string {
  return words.length < 2 ? words.join('') : `${words.slice(0, -1).join(', ')} or ${words.at(-1)}`;
}

/** Cuts users' text to a length that fits a message, and makes its control characters harmless. */
export function shorten(text: string): string {
  const short = text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text;
  return short.replace(/[\p{Cc}\p{Cs}]/gu, '\ufffd');
}

export function quote(text: string): string {
  return `"${shorten(text)}"`;
}
