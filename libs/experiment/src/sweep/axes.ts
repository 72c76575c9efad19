import { plural } from '@tailrun/documents';
import { POINT_LIMITS, SECTIONS } from '@tailrun/pricing';
import type { Errors } from '../file/errors';
import { asList, scalar, type ListNode, type MapNode, type Node, type Path, type Place } from '../file/node';
import { normalise } from '../file/normalise';
import { type Section, type SectionShapes } from '../file/sections';
import { findKeyword, quote, shorten } from '../wording';
import { PathResolver, type SweptPath, type Target } from './path-resolver';
import { splitAxisKey, startsWith } from './paths';
import { RANGE_KEYS, readRange } from './range';

export interface Axis {
  paths: SweptPath[];
  length: bigint;
  /** One value for each path, or undefined where a book leaves it as it is. */
  rowAt(index: number): (Node | undefined)[];
  /** As the clean file would have it. */
  clean: Node;
  book?: BookRows;
}

/** What sets a book apart from other axes. */
export interface BookRows {
  /** The cell that would set a path, or else its row. */
  placeOf(row: number, path: Path): Place;
  /** Takes from a point's sections what the file meant for rows of other types. */
  prune(sections: Node): Node;
}

/** An axis as written: its paths are not yet matched, nor its values read. */
interface WrittenAxis {
  key: string;
  paths: string[][];
  node: Node;
}

type Values = Omit<Axis, 'paths'>;

const EMPTY_AXIS = 'The axis is empty, which leaves no points. Give it values, or remove it.';

/** Reads the sections and the sweep together, since each decides which fields the other may name. */
export class SweepReader {
  private readonly written: WrittenAxis[] = [];
  private readonly swept = new Map<string, Place>();
  private readonly sweptTypes = new Map<Section, (string | undefined)[]>();
  readonly paths: PathResolver;

  constructor(
    private readonly fields: Map<string, Node>,
    private readonly shapes: SectionShapes,
    private readonly errors: Errors,
    /** Those whose type differs from one row of a book to the next. */
    readonly mixedSections: readonly Section[] = [],
  ) {
    const sweep = fields.get('sweep');
    if (sweep?.kind === 'map') {
      for (const [key, node] of sweep.fields) this.written.push({ key, paths: splitAxisKey(key), node });
    } else if (sweep && sweep.kind !== 'refused') {
      errors.add(
        sweep.place,
        ['sweep'],
        'Expected a mapping of paths to values, such as "model.volatility: [0.2, 0.3]".',
      );
    }
    const typesBySection = new Map<Section, (string | undefined)[]>();
    for (const section of SECTIONS) {
      const typesIn = (nodes: Node[]): (string | undefined)[] => [
        ...new Set(nodes.map((node) => shapes.typeNamedBy(section, node))),
      ];
      const sweptTypes = mixedSections.includes(section)
        ? [undefined]
        : typesIn(this.valuesWrittenFor([section, 'type']));
      const caseTypes = typesIn(this.valuesWrittenFor([section]));
      const types = [sweptTypes, caseTypes].find(({ length }) => length > 0);
      this.sweptTypes.set(section, sweptTypes);
      typesBySection.set(section, types ?? [shapes.typeNamedBy(section, fields.get(section))]);
    }
    this.paths = new PathResolver(shapes, typesBySection);
  }

  /** Known once the axes are read. */
  isSwept(path: SweptPath): boolean {
    return this.swept.has(path.join('.'));
  }

  private readSection(section: Section, node: Node): Node {
    return this.shapes.normalise(section, node, this.sweptTypes.get(section) ?? [], this.errors);
  }

  /** An axis whose values were refused stays, with one refused row, so that its fields do not count as missing. */
  readAxes(): Axis[] {
    return this.written.flatMap((axis) => {
      const targets = axis.paths.map((path) => this.match(path, axis.node.place));
      if (!targets.every((target) => target !== undefined)) return [];
      const paths = targets.map(({ path }) => path);
      const values =
        axis.node.kind === 'list' ? this.readList(axis, axis.node, targets) : this.readOther(axis, targets);
      const refused: Node = { kind: 'refused', place: axis.node.place };
      return { paths, ...(values ?? { length: 1n, rowAt: () => paths.map(() => refused), clean: refused }) };
    });
  }

  private valuesWrittenFor(wanted: string[]): Node[] {
    for (const { paths, node } of this.written) {
      const column = paths.findIndex((path) => path.length === wanted.length && startsWith(path, wanted));
      if (column < 0 || node.kind !== 'list') continue;
      if (paths.length === 1) return node.items;
      return node.items.flatMap((row) => (row.kind === 'list' ? (row.items[column] ?? []) : []));
    }
    return [];
  }

  private match(written: string[], place: Place): Target | undefined {
    const target = this.paths.resolve(written);
    if (!target) {
      const message = `The path ${quote(written.join('.'))} matches nothing. ${this.paths.adviceFor(written)}`;
      this.errors.add(place, ['sweep'], message);
      return undefined;
    }
    const name = target.path.join('.');
    const first = this.swept.get(name);
    this.swept.set(name, first ?? place);
    if (!first) return target;
    this.errors.add(
      place,
      ['sweep', name],
      `This path is swept twice${first.line ? `, first on line ${first.line}` : ''}. Keep one axis.`,
    );
    return undefined;
  }

  private readList({ key }: WrittenAxis, list: ListNode, targets: Target[]): Values | undefined {
    if (list.items.length === 0) {
      this.errors.add(list.place, ['sweep', key], EMPTY_AXIS);
      return undefined;
    }
    const rows = list.items.map((item) => {
      const cells = targets.length === 1 ? [item] : this.cellsOf(item, key, targets.length);
      return targets.map((target, column) => this.readValue(cells[column], target));
    });
    const items = rows.map((row): Node => (targets.length === 1 ? row[0] : { ...list, items: row }));
    return { length: BigInt(rows.length), rowAt: (index) => rows[index], clean: { ...list, items } };
  }

  private cellsOf(row: Node, key: string, width: number): Node[] {
    if (row.kind === 'list' && row.items.length === width) return row.items;
    const found = row.kind === 'list' ? plural(row.items.length, 'value') : 'no list';
    const message = `${width} paths move together, but this row has ${found}. Write each row as a list of ${width} values.`;
    return new Array<Node>(width).fill(
      row.kind === 'refused' ? row : this.errors.add(row.place, ['sweep', key], message),
    );
  }

  readValue(node: Node, { path, shape }: Target): Node {
    const section = path.length === 1 ? SECTIONS.find((name) => name === path[0]) : undefined;
    if (section) return this.readSection(section, node);
    return normalise(path.join() === 'greeks' ? asList(node, POINT_LIMITS.outputs) : node, shape, path, this.errors);
  }

  private readOther({ key, node }: WrittenAxis, targets: Target[]): Values | undefined {
    if (node.kind === 'refused') return undefined;
    const [{ path, shape }] = targets;
    const numeric = targets.length === 1 && (shape.number || shape.anything);
    // A curve where a number may stand is a value, and no range.
    const isValue =
      node.kind === 'map' && [...node.fields.keys()].some((key) => findKeyword(key, shape.fields?.keys() ?? []));
    if (node.kind !== 'map' || !numeric || isValue) {
      this.errors.add(node.place, ['sweep', key], adviceOnAxis(node, targets));
      return undefined;
    }
    const { clean, range } = readRange(node, shape, ['sweep', ...path], this.errors);
    return range && { length: range.count, rowAt: (index) => [scalar(range.valueAt(index), node.place)], clean };
  }
}

function adviceOnAxis(node: Node, targets: Target[]): string {
  if (targets.length > 1)
    return `Paths that move together take a list of rows, each a list of ${targets.length} values.`;
  const [{ path, shape }] = targets;
  if (node.kind === 'scalar') {
    if (node.value === null) return EMPTY_AXIS;
    return `Expected a list${shape.number ? ' or a range' : ''}, such as [${shorten(node.text)}].`;
  }
  const [field] = (node as MapNode).fields.keys();
  if (field === undefined || findKeyword(field, RANGE_KEYS)) return 'Only numbers have ranges. Write a list of values.';
  return `Expected a list of values. To sweep one field, write its whole path, as in ${path.join('.')}.${shorten(field)}.`;
}
