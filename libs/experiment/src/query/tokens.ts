import { InvalidInput } from '../invalid-input';
import { quote } from '../wording';

export interface Token {
  kind: 'word' | 'quoted' | 'symbol' | 'end';
  /** Without its quotes. */
  text: string;
  /** Counted from 1. */
  column: number;
}

export function refuseQuery({ column }: Pick<Token, 'column'>, message: string): never {
  throw new InvalidInput([{ field: 'query', column, message }]);
}

export function describeToken(token: Token): string {
  return token.kind === 'end' ? 'the end of the query' : quote(token.text);
}

const SYMBOL = /[<>!=]=|<>|&&|\|\||[<>=~!(),[\]]/y;
/** A quote inside quotes is doubled, as in SQL. */
const QUOTED = /"(?:[^"]|"")*"|'(?:[^']|'')*'|“[^”]*”|‘[^’]*’/y;
const WORD = /[^\s<>=~!(),[\]&|"'“‘](?:[^\s<>=~!(),[\]&|"']|(?<!\bin)\[\d+\])*/iy;

export function tokenise(query: string): Token[] {
  const unstorable = query.search(/[\0\p{Cs}]/u);
  if (unstorable >= 0) refuseQuery({ column: unstorable + 1 }, 'No stored text holds this character. Remove it.');

  const tokens: Token[] = [];
  let offset = 0;
  const take = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = offset;
    const text = pattern.exec(query)?.[0];
    offset += text?.length ?? 0;
    return text;
  };
  for (take(/\s*/y); offset < query.length; take(/\s*/y)) {
    const column = offset + 1;
    let text: string | undefined;
    if ((text = take(SYMBOL))) tokens.push({ kind: 'symbol', text, column });
    else if ((text = take(WORD))) tokens.push({ kind: 'word', text, column });
    else if ((text = take(QUOTED))) tokens.push({ kind: 'quoted', text: unquote(text), column });
    else if (/[&|]/.test(query[offset])) refuseQuery({ column }, 'Join conditions with "and" or "or".');
    else refuseQuery({ column }, 'This quote is never closed.');
  }
  return [...tokens, { kind: 'end', text: '', column: query.length + 1 }];
}

function unquote(text: string): string {
  return text.slice(1, -1).replaceAll(text[0].repeat(2), text[0]);
}
