import { Composer, isAlias, isMap, isScalar, isSeq, Lexer, LineCounter, Parser } from 'yaml';
import type { CST, Document, ParsedNode, YAMLError, YAMLMap } from 'yaml';
import { LIMITS } from '../limits';
import { quote, shorten } from '../wording';
import { isDecimalComma, listHasDecimalCommas } from './decimal-comma';
import { refuseBulk } from './bulk';
import type { Errors } from './errors';
import { childrenOf, fromValue, refuseAt, refuseNesting, scalar, SizeGuard } from './node';
import type { MapNode, Node, Place, ScalarNode } from './node';

type Locate = (offset: number) => Place;

/** Parses YAML 1.2, and so JSON. Bad syntax throws at once, since nothing after it can be trusted. */
export function parseFile(text: string, file: string | undefined, errors: Errors): Node {
  const origin = file === undefined ? {} : { file };
  refuseBulk(text, origin);
  const json = parseCompactJson(text);
  if (json) return fromValue(json, { ...origin, line: 1 });
  return parseYaml(blankJsonComments(text), errors, (line, column) => ({ ...origin, line, column }));
}

/** What programs send. Text that JSON.stringify gives back unchanged repeats no key, so the fast parser hides nothing. */
function parseCompactJson(text: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    return JSON.stringify(value) === text ? value : undefined;
  } catch {
    return undefined;
  }
}

export function parseYaml(text: string, errors: Errors, placeAt: (line: number, column: number) => Place): Node {
  const lines = new LineCounter();
  const locate: Locate = (offset) => {
    const { line, col } = lines.linePos(offset);
    return placeAt(line, col);
  };

  const composer = new Composer({ schema: 'core', uniqueKeys: false, resolveKnownTags: false });
  const documents: Document.Parsed[] = [];
  for (const document of composer.compose(tokens(text, lines, locate), true, text.length)) {
    refuseBadSyntax(document, locate);
    if (isEmpty(document)) continue;
    if (documents.push(document) > 1) {
      refuseAt(locate(document.range[0]), 'A second YAML document starts here. Keep one experiment to a file.');
    }
  }
  if (documents.length === 0) return scalar(null, locate(0), '');
  const { contents } = documents[0];
  return new TreeBuilder(text, locate, errors).build(contents, locate(contents?.range[0] ?? 0), 0);
}

function isEmpty({ contents }: Document.Parsed): boolean {
  return contents === null || (isScalar(contents) && contents.source === '');
}

/** Editors allow // and block comments in JSON, where YAML would read them as keys. Lines and columns are kept. */
function blankJsonComments(text: string): string {
  if (!/^\s*(\{|\/[/*])/.test(text)) return text;
  const stringOrComment = /"(?:[^"\\\n]|\\.)*"?|(?<![^\s,{}[\]"])(?:\/\/.*|\/\*[^]*?(?:\*\/|$))/g;
  return text.replace(stringOrComment, (match) => (match[0] === '"' ? match : match.replace(/./g, ' ')));
}

const NOT_YAML = 'This is not valid YAML or JSON';
const SEPARATORS = new Set([...'\n,:-[]{}']);
/** Far more lexemes than a value takes with its anchor, tag and comment. */
const MAX_UNSEPARATED = 100;

/** Feeds the parser by hand, to stop a file that is too deep or too broken before all of it has been read. */
function* tokens(text: string, lines: LineCounter, locate: Locate): Generator<CST.Token> {
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  let unseparated = 0;
  for (const lexeme of new Lexer().lex(text)) {
    unseparated = SEPARATORS.has(lexeme) ? 0 : unseparated + 1;
    if (unseparated > MAX_UNSEPARATED) refuseAt(locate(parser.offset), `${NOT_YAML}: values lack commas between them.`);
    for (const token of parser.next(lexeme)) {
      yield token;
      if (token.type === 'error') return;
    }
    // Besides the collections, the stack holds the document and the scalar being read.
    if (parser.stack.length > LIMITS.nesting + 2) refuseNesting(locate(parser.offset));
  }
  yield* parser.end();
}

const SYNTAX_ADVICE: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BAD_INDENT: 'Check that brackets are closed, and that the keys of one section start in the same column.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put a value that holds ": " in quotes.',
  MULTILINE_IMPLICIT_KEY: 'Each key needs a colon and a space after it.',
  MISSING_CHAR: 'Look for a missing colon, comma, quote or bracket.',
  TAG_RESOLVE_FAILED: 'Put a value that starts with ! in quotes.',
  BAD_SCALAR_START: 'Put the value in quotes.',
};

function refuseBadSyntax(document: Document.Parsed, locate: Locate): void {
  const error = document.errors[0] ?? document.warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
  if (!error) return;
  const cause = error.message.slice(0, 200).replace(/[\p{Cc}\p{Cs}]/gu, ' ');
  refuseAt(locate(error.pos[0]), `${NOT_YAML}: ${cause}. ${SYNTAX_ADVICE[error.code] ?? ''}`.trim());
}

class TreeBuilder {
  private readonly guard = new SizeGuard();
  private readonly anchors = new Map<string, Node>();

  constructor(
    private readonly text: string,
    private readonly locate: Locate,
    private readonly errors: Errors,
  ) {}

  build(source: ParsedNode | null, place: Place, depth: number): Node {
    if (isAlias(source)) return this.expandAlias(source.source, place, depth);
    this.guard.admit(depth, place, isScalar(source) ? source.source : '');
    const node = this.convert(source, place, depth);
    if (source?.anchor) this.anchors.set(source.anchor, node);
    return node;
  }

  private convert(source: ParsedNode | null, place: Place, depth: number): Node {
    if (isMap(source)) return this.convertMap(source, place, depth);
    if (isScalar(source)) return scalar(source.value as ScalarNode['value'], place, source.source);
    if (!isSeq(source)) return scalar(null, place, '');

    const written = this.text.slice(source.range[0], source.range[1]);
    if (source.flow && listHasDecimalCommas(written)) {
      const advice = 'Write decimals with a point and no thousands separators, or put a space after every comma.';
      return this.errors.add(place, [], `${shorten(written)} seems to have commas inside its numbers. ${advice}`);
    }
    const items = source.items.map((item) =>
      this.build(item, this.locate(item.range?.[0] ?? source.range[0]), depth + 1),
    );
    return { kind: 'list', items, place };
  }

  private convertMap(source: YAMLMap.Parsed, place: Place, depth: number): MapNode {
    const fields = new Map<string, Node>();
    const merged: Node[] = [];
    let previous: Node | undefined;
    for (const { key, value } of source.items) {
      const keyPlace = key?.range ? this.locate(key.range[0]) : place;
      if (!isScalar(key)) {
        this.errors.add(keyPlace, [], 'A key must be a word. Write paths that move together as "a, b: [[…], …]".');
      } else if (value === null && previous?.kind === 'scalar' && isDecimalComma(previous.text, key.source)) {
        // { rate: 0,2 } parses as two keys. Joined again, it is refused like any number with a comma.
        previous.value = previous.text = `${previous.text},${key.source}`;
      } else {
        previous = this.build(value, keyPlace, depth + 1);
        const first = fields.get(key.source);
        if (key.source === '<<') merged.push(...(previous.kind === 'list' ? previous.items : [previous]));
        else if (first) this.errors.add(keyPlace, [key.source], repeatedKey(first));
        else fields.set(key.source, previous);
      }
    }
    return { kind: 'map', fields: this.merge(merged, fields), place };
  }

  /** YAML's `<<: *anchor`: a mapping's own keys win, and then those of the earlier anchor. */
  private merge(sources: Node[], own: Map<string, Node>): Map<string, Node> {
    const inherited = new Map<string, Node>();
    for (const source of sources) {
      if (source.kind === 'map')
        for (const [key, field] of source.fields) inherited.set(key, inherited.get(key) ?? field);
      else if (source.kind !== 'refused') this.errors.add(source.place, ['<<'], 'Only a mapping can be merged.');
    }
    return inherited.size === 0 ? own : new Map([...inherited, ...own]);
  }

  private expandAlias(name: string, place: Place, depth: number): Node {
    const anchored = this.anchors.get(name);
    if (!anchored) return this.errors.add(place, [], `The alias ${quote(`*${name}`)} has no complete anchor above it.`);
    this.admitAgain(anchored, place, depth);
    return { ...anchored, place };
  }

  private admitAgain(node: Node, place: Place, depth: number): void {
    this.guard.admit(depth, place, node.kind === 'scalar' ? node.text : '');
    for (const child of childrenOf(node)) this.admitAgain(child, place, depth + 1);
  }
}

export function repeatedKey({ place }: Node): string {
  return `This key is repeated${place.line ? `: it is also on line ${place.line}` : ''}. Keep one of them.`;
}
