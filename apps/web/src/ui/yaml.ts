import { Document, isCollection, visit } from 'yaml';

const LONGEST_INLINE = 110;
const LONGEST_SHOWN_BOOK = 200;

/** Takes the rows out of a spec whose book is too long to read or edit as text. */
export function splitLongBook(spec: Record<string, unknown>): { shown: object; rows?: unknown[] } {
  const { book, ...rest } = spec;
  return Array.isArray(book) && book.length > LONGEST_SHOWN_BOOK ? { shown: rest, rows: book } : { shown: spec };
}

/** An experiment's spec as people write it: short lists and sections on one line. */
export function toYaml(spec: unknown): string {
  const document = new Document(spec, { aliasDuplicateObjects: false });
  visit(document, (_key, node, ancestors) => {
    if (!isCollection(node) || ancestors.length === 1) return undefined;
    const json = JSON.stringify(node);
    node.flow = !json.includes('{') || (json.length <= LONGEST_INLINE && node !== document.get('sweep'));
    return node.flow ? visit.SKIP : undefined;
  });
  return document.toString({ lineWidth: 0 });
}
