import { parseNumber } from '../file/numbers';
import { describeShape } from '../file/shape';
import { parseDate, parseTenor } from '../file/times';
import { alternatives, findKeyword, nearest, quote } from '../wording';
import type { Field, FieldPath } from './fields';
import { refuseQuery, type Token } from './tokens';

export type Operator = '=' | '!=' | '<' | '<=' | '>' | '>=' | 'contains';
export type QueryValue = number | string | boolean;

/**
 * A checked query. A field that is null or absent passes no comparison, and one that holds a list passes if any
 * element does. Dates are ISO 8601 instants in UTC.
 */
export type Condition =
  | { kind: 'and' | 'or'; terms: Condition[] }
  | { kind: 'not'; term: Condition }
  | { kind: 'exists'; path: FieldPath }
  | { kind: 'compare'; path: FieldPath; operator: Exclude<Operator, '=' | '!='>; value: QueryValue }
  | { kind: 'in'; path: FieldPath; values: QueryValue[] };

export function not(term: Condition): Condition {
  return { kind: 'not', term };
}

export function exists({ path }: Field): Condition {
  return { kind: 'exists', path };
}

function isNullWord({ kind, text }: Token): boolean {
  return kind === 'word' && text.toLowerCase() === 'null';
}

function isDate({ path }: Field): boolean {
  return path.join('.') === 'experiment.createdAt';
}

export function oneOf(field: Field, tokens: Token[]): Condition {
  const given = tokens.filter((token) => !isNullWord(token));
  const terms = given.length < tokens.length ? [not(exists(field))] : [];
  if (isDate(field)) terms.push(...given.map((token) => compareDate(field, '=', token)));
  else if (given.length > 0)
    terms.push({ kind: 'in', path: field.path, values: given.map((token) => valueFor(field, token)) });
  return terms.length === 1 ? terms[0] : { kind: 'or', terms };
}

/** Unlike `not (… in …)`, it leaves out the points that lack the field. An empty list of tags or warnings passes. */
export function noneOf(field: Field, tokens: Token[]): Condition {
  const excluded = not(oneOf(field, tokens));
  return field.isList ? excluded : { kind: 'and', terms: [exists(field), excluded] };
}

export function comparison(field: Field, operator: Operator, token: Token): Condition {
  if (operator === '=') return oneOf(field, [token]);
  if (operator === '!=') return noneOf(field, [token]);
  const { path, shape } = field;
  const name = path.join('.');
  if (isNullWord(token)) refuseQuery(token, 'null can only be compared with = or !=.');

  if (operator === 'contains') {
    const hasText = (shape.text || shape.date || shape.anything || shape.keywords.length > 0) && !isDate(field);
    if (!hasText) refuseQuery(token, `${name} is not text. Compare it with =, < or >.`);
    return { kind: 'compare', path, operator, value: token.text };
  }
  if (isDate(field)) return compareDate(field, operator, token);
  const value = valueFor(field, token);
  if (typeof value !== 'number' && !(shape.date && parseDate(token.text)))
    refuseQuery(token, `Only numbers and dates have an order. Compare ${name} with =, != or in.`);
  return { kind: 'compare', path, operator, value };
}

function valueFor({ path, shape }: Field, token: Token): QueryValue {
  const { text } = token;
  const keyword = findKeyword(text, shape.keywords);
  if (keyword !== undefined) return keyword;
  const numeral = shape.number || shape.anything ? parseNumber(text) : undefined;
  if (numeral && Number.isFinite(numeral.value)) return numeral.value;
  const time = (shape.tenor && parseTenor(text)) || (shape.date && parseDate(text));
  if (time) return time;
  if ((shape.boolean || shape.anything) && /^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  if (shape.text || shape.anything) return text;

  const likely = token.kind === 'word' ? nearest(text, shape.keywords) : undefined;
  if (likely)
    refuseQuery(token, `Unknown ${path.join('.')} ${quote(text)}. Did you mean ${likely}? If not, put it in quotes.`);
  // History may hold types that are not loaded now, such as the contracts of plug-ins.
  if (path.at(-1) === 'type') return text;
  return refuseQuery(token, `${path.join('.')} takes ${alternatives(describeShape(shape))}, not ${quote(text)}.`);
}

const DATE = /^([1-9]\d{3}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d{1,3})?)?)(Z|[+-]\d\d:\d\d)?)?$/i;
/** By the length of the time that was written. */
const MILLISECONDS_MEANT = new Map([
  [0, 86_400_000],
  [5, 60_000],
  [8, 1000],
]);
const LAST_INSTANT = Date.parse('9999-12-31T23:59:59.999Z');

/** A date stands for its whole day, and a time for its whole minute or second. */
function compareDate({ path }: Field, operator: '=' | '<' | '<=' | '>' | '>=', token: Token): Condition {
  const [, day = '', time = '', zone = 'Z'] = DATE.exec(token.text) ?? [];
  const start = Date.parse(`${day}T${time || '00:00'}${zone.toUpperCase()}`);
  // Date.parse would take 30 February for 2 March.
  if (Number.isNaN(start) || !new Date(day).toISOString().startsWith(day)) {
    refuseQuery(token, `Expected a date such as 2026-03-31 or 2026-03-31T14:00Z, not ${quote(token.text)}.`);
  }
  const end = start + (MILLISECONDS_MEANT.get(time.length) ?? 1);
  const bound = (side: '<' | '>=', instant: number): Condition => {
    return { kind: 'compare', path, operator: side, value: new Date(Math.min(instant, LAST_INSTANT)).toISOString() };
  };
  if (operator === '=') return { kind: 'and', terms: [bound('>=', start), bound('<', end)] };
  if (operator === '<' || operator === '>=') return bound(operator, start);
  return bound(operator === '<=' ? '<' : '>=', end);
}
