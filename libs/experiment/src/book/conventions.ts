// 1,250 and 03/04/2027 can each be read in two ways. The rest of the column, or else of the book, usually shows which is meant.
import type { Errors } from '../file/errors';
import type { Path, Place, RefusedNode } from '../file/node';
import { quote } from '../wording';
import { DATE_ORDERS, readDate, type DateOrder } from './dates';
import { DECIMAL_MARKS, readNumeral, type DecimalMark } from './numerals';

interface Ambiguity<Way extends string> {
  /** The option of `book` that settles it. */
  option: string;
  ways: readonly [Way, Way];
  read(text: string): Partial<Record<Way, string>>;
  cause: string;
}

export const DECIMAL_MARK: Ambiguity<DecimalMark> = {
  option: 'decimal',
  ways: DECIMAL_MARKS,
  read: readNumeral,
  cause: 'its mark could be a decimal one or part thousands',
};

export const DATE_ORDER: Ambiguity<DateOrder> = {
  option: 'dates',
  ways: DATE_ORDERS,
  read: readDate,
  cause: 'its day and month could be swapped',
};

export class Convention<Way extends string> {
  /** By the path of a column, or under undefined for the whole book. */
  private readonly shown = new Map<Path | undefined, Set<Way>>();

  constructor(
    private readonly ambiguity: Ambiguity<Way>,
    private readonly stated: Way | undefined,
    private readonly texts: (column?: Path) => Iterable<string>,
    private readonly errors: Errors,
  ) {}

  /** The meaning of a text that has one at least. `likely` is taken, with a warning, where nothing else speaks. */
  settle(text: string, place: Place, path: Path, likely: Way | undefined): string | RefusedNode {
    const { option, ways, read, cause } = this.ambiguity;
    const readings = read(text) as Record<Way, string>;
    const [first, second] = ways.map((way) => readings[way]);
    if (!first || !second || first === second) return first || second;
    if (this.stated) return readings[this.stated];

    const inColumn = this.waysShown(path);
    const shown = inColumn.size > 0 ? inColumn : this.waysShown(undefined);
    if (shown.size === 1) return readings[[...shown][0]];
    const advice = `Set book.${option} to ${ways.join(' or ')}`;
    if (shown.size === 0 && likely) {
      // A point in a file of commas is what every experiment file has too.
      const isPlain = readings[likely] === text;
      const message = `${quote(text)} is read as ${readings[likely]}, though ${cause}. ${advice} to say which.`;
      if (!isPlain) this.errors.warn(`book-${option}`, place, [], message);
      return readings[likely];
    }
    const others = shown.size === 0 ? 'no other cell shows which' : 'the other cells are written both ways';
    const message = `${quote(text)} is ambiguous: ${cause}, and ${others}. It could be ${first} or ${second}.`;
    return this.errors.add(place, path, `${message} ${advice}.`);
  }

  /** The ways that some cell needs, since it can be read in no other. */
  private waysShown(column: Path | undefined): Set<Way> {
    const known = this.shown.get(column);
    if (known) return known;
    const { ways, read } = this.ambiguity;
    const shown = new Set<Way>();
    for (const text of this.texts(column)) {
      const readings = read(text);
      const possible = ways.filter((way) => readings[way]);
      if (possible.length === 1) shown.add(possible[0]);
    }
    this.shown.set(column, shown);
    return shown;
  }
}
