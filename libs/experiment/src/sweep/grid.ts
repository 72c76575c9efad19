import { formatCount } from '@tailrun/documents';
import type { Errors } from '../file/errors';
import { countValues, withValueAt, type MapNode, type Node, type Path, type Place } from '../file/node';
import { LIMITS } from '../limits';
import type { Axis } from './axes';

/** One combination of swept values. */
export interface Cell {
  /** The sections, with the swept values in place. */
  sections: Node;
  /** By path, in the order of the sweep. */
  swept: [string, Node][];
  /** Whether it is the first to hold some value of an axis. */
  bringsNewValue: boolean;
  /** Its row of the book, if there is one. */
  row?: {
    index: number;
    /** The swept values of the other axes. */
    scenario: [string, Node][];
    placeOf(path: Path): Place;
  };
}

/** The product of the axes, the last varying fastest. A book is the first. It is counted without being built. */
export class Grid {
  readonly size: bigint;

  constructor(
    private readonly base: MapNode,
    private readonly axes: readonly Axis[],
  ) {
    this.size = axes.reduce((size, { length }) => size * length, 1n);
  }

  /** Reports the first limit that the grid passes. */
  fitsLimits(place: Place, errors: Errors): boolean {
    if (this.size > LIMITS.points) {
      const size = this.size <= 1e15 ? formatCount(Number(this.size)) : `at least 1e${String(this.size).length - 1}`;
      const message = `The sweep has ${size} points, and the limit is ${formatCount(LIMITS.points)}. Use fewer values, or split it.`;
      errors.add(place, ['sweep'], message);
      return false;
    }
    const valuesInAxis = ({ clean, length }: Axis): number => countValues(clean) / Number(length);
    const perPoint = this.axes.reduce((count, axis) => count + valuesInAxis(axis), countValues(this.base));
    if (perPoint * Number(this.size) <= LIMITS.pointValues) return true;
    const values = `${formatCount(Number(this.size))} points of ${formatCount(perPoint)} values each`;
    errors.add(
      place,
      ['sweep'],
      `${values} pass the limit of ${formatCount(LIMITS.pointValues)} values. Split the sweep.`,
    );
    return false;
  }

  /** Of a grid that is too large, one point can still show what else is wrong. */
  firstPoint(): Grid {
    return new Grid(
      this.base,
      this.axes.map((axis) => ({ ...axis, length: 1n })),
    );
  }

  *cells(errors: Errors): Generator<Cell> {
    const rows = this.axes.map((axis) => axis.rowAt(0));
    const columns = this.axes.flatMap(({ paths, clean }, axis) =>
      paths.map((path, column) => ({ path, name: path.join('.'), axis, column, place: clean.place })),
    );
    // A whole section goes in before any field of it that another axis sweeps.
    const outermostFirst = columns.toSorted((a, b) => a.path.length - b.path.length);
    const position = rows.map(() => 0);
    const book = this.axes[0]?.book;
    const others = columns.filter(({ axis }) => axis > 0);
    const valuesOf = (some: typeof columns): [string, Node][] =>
      some
        .map(({ name, axis, column }) => [name, rows[axis][column]])
        .filter((entry): entry is [string, Node] => entry[1] !== undefined);

    for (let index = 0; index < this.size; index++) {
      let sections: Node = this.base;
      for (const { path, name, axis, column, place } of outermostFirst) {
        const value = rows[axis][column];
        const changed: Node | undefined = value ? withValueAt(sections, path, value) : sections;
        if (changed) sections = changed;
        else
          errors.add(
            value?.place.row ? value.place : place,
            value?.place.row ? [] : ['sweep'],
            `The path "${name}" matches nothing: there is no such list element. They count from 0.`,
          );
      }
      const [row] = position;
      yield {
        sections: book ? book.prune(sections) : sections,
        swept: valuesOf(columns),
        row: book && { index: row, scenario: valuesOf(others), placeOf: (path) => book.placeOf(row, path) },
        bringsNewValue: position.filter((at) => at > 0).length <= 1,
      };
      for (let axis = rows.length - 1; axis >= 0; axis--) {
        position[axis] = (position[axis] + 1) % Number(this.axes[axis].length);
        rows[axis] = this.axes[axis].rowAt(position[axis]);
        if (position[axis] > 0) break;
      }
    }
  }
}
