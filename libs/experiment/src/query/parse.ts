import { formatCount } from '@tailrun/documents';
import { InvalidInput } from '../invalid-input';
import { LIMITS } from '../limits';
import { comparison, exists, noneOf, not, oneOf, type Condition, type Operator } from './conditions';
import { Fields, type Field, type FieldPath, type QueryOptions } from './fields';
import { describeToken, refuseQuery, tokenise, type Token } from './tokens';

/** Parses and checks a query over history, or throws InvalidInput with the column. An empty one matches all. */
export function parseQuery(query: string, options: QueryOptions = {}): Condition {
  if (query.length > LIMITS.queryLength) {
    const message = `The query is longer than the limit of ${formatCount(LIMITS.queryLength)} characters.`;
    refuseQuery({ column: LIMITS.queryLength + 1 }, message);
  }
  return new QueryParser(tokenise(query), new Fields(options)).query();
}

/** The path of the field to sort by, or InvalidInput. */
export function parseSort(written: string, options: QueryOptions = {}): FieldPath {
  const fields = new Fields(options);
  const field = fields.find(written);
  if (field && !field.isList) return field.path;
  const message = field ? `${field.path.join('.')} is a list. Sort by a single value.` : fields.explainUnknown(written);
  throw new InvalidInput([{ field: 'sort', message }]);
}

const OPERATORS = new Map<string, Operator>([
  ...(['=', '!=', '<', '<=', '>', '>=', 'contains'] as const).map((operator) => [operator, operator] as const),
  ['==', '='],
  ['<>', '!='],
  ['~', 'contains'],
]);

/**
 *     disjunction = conjunction {"or" conjunction}
 *     conjunction = term {"and" term}
 *     term        = "not" term | "(" disjunction ")" | field test
 *     test        = operator value | ["not"] "in" "(" value {"," value} ")" | "is" ["not"] "null"
 */
class QueryParser {
  private position = 0;

  constructor(
    private readonly tokens: Token[],
    private readonly fields: Fields,
  ) {}

  query(): Condition {
    if (this.tokens.length === 1) return { kind: 'and', terms: [] };
    const condition = this.disjunction(0);
    if (this.next.kind !== 'end') this.refuse('"and" or "or"', this.adviceAfterValue());
    return condition;
  }

  private disjunction(depth: number): Condition {
    const terms = [this.conjunction(depth)];
    while (this.accept('or', '||')) terms.push(this.conjunction(depth));
    return terms.length === 1 ? terms[0] : { kind: 'or', terms };
  }

  private conjunction(depth: number): Condition {
    const terms = [this.term(depth)];
    while (this.accept('and', '&&')) terms.push(this.term(depth));
    return terms.length === 1 ? terms[0] : { kind: 'and', terms };
  }

  private term(depth: number): Condition {
    if (depth > LIMITS.queryNesting) {
      refuseQuery(this.next, `The query is nested more than ${LIMITS.queryNesting} deep, which is the limit.`);
    }
    if (this.accept('not', '!')) return not(this.term(depth + 1));
    if (!this.accept('(')) return this.test(this.field());
    const condition = this.disjunction(depth + 1);
    if (!this.accept(')')) this.refuse('"and", "or" or ")"', this.adviceAfterValue());
    return condition;
  }

  private field(): Field {
    const token = this.next;
    // The name of an output may hold spaces.
    const isField = token.kind === 'word' || (token.kind === 'quoted' && token.text.startsWith('outputs.'));
    if (!isField) this.refuse('a field', 'A condition reads like cv < 0.1.');
    this.position++;
    return this.fields.find(token.text) ?? refuseQuery(token, this.fields.explainUnknown(token.text));
  }

  private test(field: Field): Condition {
    if (this.accept('in')) return oneOf(field, this.list());
    if (this.accept('not')) return this.accept('in') ? noneOf(field, this.list()) : this.refuse('"in"');
    if (this.accept('is')) {
      const condition = this.accept('not') ? exists(field) : not(exists(field));
      return this.accept('null') ? condition : this.refuse('"null"', 'Compare other values with =.');
    }
    const operator = OPERATORS.get(this.accept(...OPERATORS.keys()) ?? '');
    return operator ? comparison(field, operator, this.value()) : this.refuse('=, !=, <, <=, >, >=, in or contains');
  }

  private list(): Token[] {
    const opening = this.accept('(', '[') ?? this.refuse('"("', 'A list reads like (ams, smc).');
    const closing = opening === '(' ? ')' : ']';
    const values = [this.value()];
    while (this.accept(',')) values.push(this.value());
    return this.accept(closing) ? values : this.refuse(`"," or "${closing}"`);
  }

  private value(): Token {
    if (this.next.kind !== 'word' && this.next.kind !== 'quoted') this.refuse('a value');
    return this.tokens[this.position++];
  }

  private adviceAfterValue(): string {
    const { kind, text } = this.next;
    if (text === ',' && /^\d/.test(this.tokens[this.position + 1].text))
      return 'Numbers take a decimal point, not a comma.';
    return kind === 'word' ? 'Text with spaces goes in quotes.' : '';
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  /** Steps over the next token if it is one of these keywords or symbols. */
  private accept(...keywords: string[]): string | undefined {
    const keyword = this.next.text.toLowerCase();
    if (this.next.kind === 'quoted' || !keywords.includes(keyword)) return undefined;
    this.position++;
    return keyword;
  }

  private refuse(expected: string, advice = ''): never {
    refuseQuery(this.next, `Expected ${expected}, not ${describeToken(this.next)}. ${advice}`.trimEnd());
  }
}
