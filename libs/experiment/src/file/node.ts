import { formatCount, type InputError } from '@tailrun/documents';
import { InvalidInput } from '../invalid-input';
import { LIMITS } from '../limits';

/** Where a value was written. The value of a key has the place of that key. */
export type Place = Pick<InputError, 'file' | 'line' | 'row' | 'column'>;

export interface ScalarNode {
  kind: 'scalar';
  value: string | number | boolean | null;
  /** As it was written: the name `1.10` is not the number 1.1. */
  text: string;
  place: Place;
}

export interface ListNode {
  kind: 'list';
  items: Node[];
  place: Place;
}

export interface MapNode {
  kind: 'map';
  fields: Map<string, Node>;
  place: Place;
}

/** Stands where a value was refused, so that later checks go on without reporting it again. */
export interface RefusedNode {
  kind: 'refused';
  place: Place;
}

/** A value that remembers where it came from, through overrides and sweeps. */
export type Node = ScalarNode | ListNode | MapNode | RefusedNode;

export type Path = readonly (string | number)[];

export function scalar(value: ScalarNode['value'], place: Place, text = String(value)): ScalarNode {
  return { kind: 'scalar', value, text, place };
}

export function emptyMap(place: Place): MapNode {
  return { kind: 'map', fields: new Map(), place };
}

export function isNull(node: Node): boolean {
  return node.kind === 'scalar' && node.value === null;
}

export function childOf(node: Node | undefined, key: string | number): Node | undefined {
  if (node?.kind === 'map') return node.fields.get(String(key));
  return node?.kind === 'list' && /^\d+$/.test(String(key)) ? node.items[Number(key)] : undefined;
}

export function childrenOf(node: Node): Node[] {
  return node.kind === 'list' ? node.items : node.kind === 'map' ? [...node.fields.values()] : [];
}

/** The node at a path or, where the path leads nowhere, the last one on the way. */
export function deepestAt(node: Node, path: Path): Node {
  const child = path.length > 0 ? childOf(node, path[0]) : undefined;
  return child ? deepestAt(child, path.slice(1)) : node;
}

/** A copy with another value at a path, or undefined if the path leads nowhere. A null value removes its key. */
export function withValueAt(node: Node, path: Path, value: Node): Node | undefined {
  if (path.length === 0) return value;
  if (node.kind === 'refused') return node;
  const [key, ...rest] = path;
  const child = childOf(node, key) ?? (node.kind === 'map' ? emptyMap(value.place) : undefined);
  const changed = child && withValueAt(child, rest, value);
  if (!changed) return undefined;
  if (node.kind === 'list') return { ...node, items: node.items.with(Number(key), changed) };

  const fields = new Map((node as MapNode).fields);
  if (isNull(changed)) fields.delete(String(key));
  else fields.set(String(key), changed);
  return { kind: 'map', fields, place: node.place };
}

export function toValue(node: Node): unknown {
  switch (node.kind) {
    case 'scalar':
      return node.value;
    case 'list':
      return node.items.map(toValue);
    case 'map': {
      const value: Record<string, unknown> = {};
      for (const [key, field] of node.fields) if (key !== '__proto__') value[key] = toValue(field);
      return value;
    }
    case 'refused':
      return null;
  }
}

/** For an experiment that arrives already parsed, and so has no lines. */
export function fromValue(root: unknown, place: Place = {}, guard = new SizeGuard()): Node {
  function convert(value: unknown, depth: number): Node {
    guard.admit(depth, place, typeof value === 'string' ? value : '');
    if (Array.isArray(value)) return { kind: 'list', items: value.map((item) => convert(item, depth + 1)), place };
    if (typeof value !== 'object' || value === null) return scalar((value ?? null) as ScalarNode['value'], place);
    const fields = new Map(Object.entries(value).map(([key, field]) => [key, convert(field, depth + 1)]));
    return { kind: 'map', fields, place };
  }
  return convert(root, 0);
}

export function countValues(node: Node): number {
  return childrenOf(node).reduce((count, child) => count + countValues(child), 1);
}

export function refuseAt(place: Place, message: string): never {
  throw new InvalidInput([{ ...place, message }]);
}

export function refuseNesting(place: Place): never {
  refuseAt(place, `Values are nested more than ${LIMITS.nesting} deep, which is the limit.`);
}

export function refuseValueCount(place: Place, limit: number = LIMITS.values): never {
  refuseAt(
    place,
    `There are more values than the limit of ${formatCount(limit)}, counting all that aliases stand for.`,
  );
}

/** Stops a tree from being built past the limits, however its aliases multiply it. */
export class SizeGuard {
  private values = 0;
  private characters = 0;

  constructor(
    private readonly mostValues: number = LIMITS.values,
    private readonly mostCharacters: number = LIMITS.fileBytes,
  ) {}

  admit(depth: number, place: Place, text = ''): void {
    if (depth > LIMITS.nesting) refuseNesting(place);
    if (++this.values > this.mostValues) refuseValueCount(place, this.mostValues);
    if ((this.characters += text.length) > this.mostCharacters) {
      refuseAt(place, `With aliases expanded, the text passes the limit of ${formatCount(this.mostCharacters)} bytes.`);
    }
  }
}

/** `a, b` is short for `[a, b]`. A list beyond its `limit` is cut just after that, so that it is still refused. */
export function asList(node: Node, limit: number): Node {
  if (node.kind !== 'scalar' || node.value === null) return node;
  const items = node.text.split(',', limit + 1).map((item) => scalar(item.trim(), node.place));
  return { kind: 'list', items, place: node.place };
}
