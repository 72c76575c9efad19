import { formatParameter } from '@tailrun/documents';
import { alternatives, findKeyword, fold, isMisspelling, nearest, quote, suggest } from '../wording';
import type { Errors } from './errors';
import { isNull, scalar, type MapNode, type Node, type Path, type ScalarNode } from './node';
import { explainComma, parseNumber } from './numbers';
import { ANYTHING, describeShape, type Shape } from './shape';
import { parseDate, parseTenor } from './times';
import { repeatedKey } from './yaml';

const BOOLEANS = new Map(Object.entries({ true: true, yes: true, on: true, false: false, no: false, off: false }));

/**
 * Rewrites a value as the clean file would have it: numbers for numerals, and keys and keywords in their own
 * spelling. What cannot be read is reported and replaced by a refused node.
 */
export function normalise(node: Node, shape: Shape, path: Path, errors: Errors): Node {
  if (node.kind === 'refused') return node;
  if (node.kind === 'scalar') return normaliseScalar(node, shape, path, errors);

  if (node.kind === 'list') {
    const itemShape = shape.anything ? ANYTHING : shape.items;
    if (!itemShape) {
      const sweepable = path.length > 1 ? ` To try each value, move the list under sweep as ${path.join('.')}.` : '';
      return errors.add(node.place, path, `${expected(shape)}, not a list.${sweepable}`);
    }
    return { ...node, items: node.items.map((item, index) => normalise(item, itemShape, [...path, index], errors)) };
  }

  if (!shape.anything && !shape.fields) return errors.add(node.place, path, `${expected(shape)}, not a mapping.`);
  const known = shape.anything ? undefined : shape.fields;
  const fields = new Map<string, Node>();
  for (const [key, field] of known ? recogniseKeys(node, [...known.keys()], path, errors) : node.fields) {
    if (!isStorable(key)) errors.add(field.place, path, UNSTORABLE);
    const value = normalise(field, known?.get(key) ?? ANYTHING, [...path, key], errors);
    if (!isNull(value)) fields.set(key, value);
  }
  return { ...node, fields };
}

/** The fields under their proper keys. A misspelt one is reported, and then checked as what it probably is. */
export function recogniseKeys(node: MapNode, keys: string[], path: Path, errors: Errors): Map<string, Node> {
  const fields = new Map<string, Node>();
  const unknown: [string, Node][] = [];
  for (const [written, field] of node.fields) {
    const key = keys.includes(written) ? written : findKeyword(written, keys);
    const first = key && fields.get(key);
    if (key === undefined) unknown.push([written, field]);
    else if (first) errors.add(field.place, [...path, key], repeatedKey(first));
    else fields.set(key, field);
  }
  for (const [written, field] of unknown) {
    const joined = /^([^:=]+)[:=]/.exec(written)?.[1];
    const unspaced = joined && findKeyword(joined, keys);
    const advice = unspaced ? `Write "${unspaced}: …", with a colon and a space.` : suggest(written, keys);
    const refused = errors.add(field.place, [...path, written], `Unknown key. ${advice}`);
    const meant = unspaced || nearest(written, keys);
    if (meant && !fields.has(meant)) fields.set(meant, isNull(field) ? refused : field);
  }
  return fields;
}

const UNSTORABLE = 'The text holds a NUL or half of a character, which cannot be stored. Remove it.';

function isStorable(text: string): boolean {
  return !/[\0\p{Cs}]/u.test(text);
}

function normaliseScalar(node: ScalarNode, shape: Shape, path: Path, errors: Errors): Node {
  const { value, text, place } = node;
  const refuse = (message: string): Node => errors.add(place, path, message);

  // An explicit null means "leave it out", but a blank is more likely a value that was forgotten.
  if (value === null) return text === '' ? refuse(`The value is missing. ${expected(shape)}.`) : node;
  if (!isStorable(text)) return refuse(UNSTORABLE);
  if (typeof value === 'number' && shape.number) return checkNumber(node, value, shape, path, errors);
  if (shape.anything) return node;

  const word = unquoted(text);
  const keyword = shape.keywords.length > 0 ? findKeyword(word, shape.keywords) : undefined;
  if (keyword !== undefined) return scalar(keyword, place);
  const boolean = shape.boolean ? BOOLEANS.get(fold(word)) : undefined;
  if (boolean !== undefined) return scalar(boolean, place);

  const time = (shape.tenor && parseTenor(word)) || (shape.date && parseDate(word));
  if (time) return scalar(time, place);

  const numeral = shape.number && parseNumber(word);
  if (numeral?.percent && !shape.number?.percent) {
    return refuse(`${quote(text)} is a percentage, which only rates and shares may be. Write the number itself.`);
  }
  if (numeral) return checkNumber(node, numeral.value, shape, path, errors);
  if (shape.text) return scalar(text, place);

  const comma = shape.number && explainComma(text);
  if (comma) return refuse(comma);
  if (shape.isType) return refuseType(node, shape.keywords, refuse);
  const likely = nearest(word, shape.keywords);
  if (likely !== undefined) {
    refuse(`Unknown value ${quote(text)}. Did you mean ${likely}?`);
    return scalar(likely, place);
  }
  return refuse(`${expected(shape)}, not ${quote(text)}.`);
}

/** Without the curly quotes that a word processor puts around it. */
export function unquoted(text: string): string {
  return text
    .replace(/^[\s‘’“”]+/, '')
    .trimEnd()
    .replace(/[‘’“”]$/, '');
}

/** Checks go on under a type only if it is all but certain, since a wrong guess would blame every other field. */
function refuseType({ text, place }: ScalarNode, types: string[], refuse: (why: string) => Node): Node {
  const certain = types.find((type) => isMisspelling(unquoted(text), type));
  const guess = certain ? `Did you mean ${certain}? ` : '';
  const refused = refuse(`Unknown type ${quote(text)}. ${guess}Use ${alternatives(types)}.`);
  return certain ? scalar(certain, place) : refused;
}

function checkNumber({ text, place }: ScalarNode, value: number, shape: Shape, path: Path, errors: Errors): Node {
  const refuse = (message: string): Node => errors.add(place, path, message);
  if (!Number.isFinite(value)) return refuse(`Expected a finite number, not ${quote(text)}.`);
  if (shape.number?.whole && !Number.isInteger(value)) return refuse(`${expected(shape)}, not ${quote(text)}.`);
  if (Math.abs(value) >= (shape.number?.suspectFrom ?? Infinity) && !text.includes('%')) {
    const hundredfold = `${formatParameter(100 * value)}%`;
    const advice = `If you meant ${value}%, write that. To silence this, write ${hundredfold}.`;
    errors.warn('percent-sign', place.row ? place : {}, path, `${value} is read as ${hundredfold}. ${advice}`);
  }
  // Adding zero turns −0, which JSON cannot carry, into 0.
  return scalar(value + 0, place, text);
}

function expected(shape: Shape): string {
  return `Expected ${alternatives(describeShape(shape)) || 'a value'}`;
}
