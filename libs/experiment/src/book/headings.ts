// Which field each column of a book sets.
import { columnName, firstFew } from '@tailrun/documents';
import { SECTIONS } from '@tailrun/pricing';
import type { Errors } from '../file/errors';
import type { Section, SectionShapes } from '../file/sections';
import type { PathResolver, Target } from '../sweep/path-resolver';
import { splitPath } from '../sweep/paths';
import { alternatives, findKeyword, fold, isMisspelling, quote } from '../wording';
import type { Table, TableColumn } from './table';

export interface Column extends Target {
  /** Among the table's columns. */
  index: number;
  /** Its heading says that its numbers are percentages. */
  isInPercent: boolean;
}

const LONGEST_HEADING = 100;
const NAMED_UNKNOWN = 20;

/** What may follow a field's name and leave its meaning alone: `Volatility (%)`, `Maturity (years)`, `Strike (USD)`. */
const UNIT = /\s*(?:[([](%|[Yy]ears|[$€£¥]|USD|EUR|GBP|JPY|CHF|CAD|AUD)[)\]]|(%))$/;

const SHORT_HEADINGS = new Map([
  ['id', ['label']],
  ['type', ['contract', 'type']],
  ...['model', 'contract', 'estimator'].map((section): [string, string[]] => [section, [section, 'type']]),
]);

function stepsOf(heading: string): string[] {
  const name = heading.slice(0, LONGEST_HEADING).replace(UNIT, '');
  return SHORT_HEADINGS.get(fold(name)) ?? splitPath(name);
}

/** Tells a row of headings from a title, before the types of the experiment are known. */
export function headingTest(shapes: SectionShapes): (text: string) => boolean {
  const fields = SECTIONS.flatMap((section) => [...(shapes.shapeOf(section, []).fields?.keys() ?? [])]);
  const known = new Set([...SECTIONS, ...fields, 'reference'].map(fold));
  // Several headings that a wrong delimiter leaves in one cell may still start like a path.
  return (text) => text.length <= LONGEST_HEADING && !/[,;|\t]/.test(text) && known.has(fold(stepsOf(text)[0]));
}

/** The sections whose type a column sets. */
export function typedSections({ columns }: Table): Section[] {
  const paths = new Set(columns.map(({ heading }) => stepsOf(heading).map(fold).join('.')));
  return SECTIONS.filter((section) => paths.has(`${section}.type`));
}

export class HeadingReader {
  constructor(
    private readonly table: Table,
    private readonly paths: PathResolver,
    private readonly shapes: SectionShapes,
    private readonly errors: Errors,
  ) {}

  /** The columns that set a field. The others are listed in one warning, unless they look like a mistake. */
  readColumns(): Column[] {
    const columns: Column[] = [];
    const unknown: (TableColumn & { index: number })[] = [];
    this.table.columns.forEach(({ heading, place }, index) => {
      if (/^x-/i.test(heading)) return;
      const targets = this.targetsOf(stepsOf(heading));
      const paths = targets.map(({ path }) => path.join('.'));
      const twin = columns.find(({ path }) => path.join('.') === paths[0]);
      if (targets.length === 0) unknown.push({ heading, place, index });
      else if (targets.length > 1)
        this.errors.add(place, [], `${quote(heading)} could be ${alternatives(paths)}. Write one of those.`);
      else if (twin && !this.areIdAndLabel(twin.index, index)) {
        const first = quote(this.table.columns[twin.index].heading);
        this.errors.add(place, targets[0].path, `An earlier column, ${first}, sets this too. Keep one of them.`);
      } else columns.push({ ...targets[0], index, isInPercent: /%[)\]]?$/.test(heading) });
    });
    this.reportUnknown(unknown, columns);
    // Of two columns that set the label the later wins, and a label is preferred to an id.
    return columns.toSorted((a, b) => Number(this.isId(b.index)) - Number(this.isId(a.index)));
  }

  private isId(column: number): boolean {
    return fold(this.table.columns[column].heading) === 'id';
  }

  private areIdAndLabel(first: number, second: number): boolean {
    return this.isId(first) !== this.isId(second);
  }

  private targetsOf(steps: string[]): Target[] {
    const whole = this.paths.resolve(steps);
    if (whole) return [whole];
    const inUse = SECTIONS.flatMap((section) => this.paths.resolve([section, ...steps]) ?? []);
    if (inUse.length > 0) return inUse;
    // Another contract's field is refused in the rows that fill it, rather than being ignored.
    const [name, ...rest] = fold(steps[0]) === 'contract' ? steps.slice(1) : steps;
    const fields = this.shapes.shapeOf('contract', []).fields;
    const field = rest.length === 0 ? findKeyword(name, fields?.keys() ?? []) : undefined;
    const shape = field && fields?.get(field);
    return shape ? [{ path: ['contract', field], shape }] : [];
  }

  private reportUnknown(unknown: (TableColumn & { index: number })[], columns: readonly Column[]): void {
    const unset = SECTIONS.flatMap((section) => this.paths.fieldsOf(section)).filter(
      (field) => field !== 'label' && !columns.some(({ path }) => path[1] === field),
    );
    const ignored: string[] = [];
    for (const { heading, place, index } of unknown) {
      const steps = stepsOf(heading);
      const meant = likelyField(heading, unset) ?? ['reference', 'label'].find((name) => isMisspelling(heading, name));
      if (steps.length > 1 && steps[1] && SECTIONS.some((section) => isMisspelling(steps[0], section))) {
        this.errors.add(place, [], `The heading ${quote(heading)} matches nothing. ${this.paths.adviceFor(steps)}`);
      } else if (meant) {
        const advice = 'Rename the column, or put x- before its heading to have it ignored.';
        this.errors.add(place, [], `Unknown heading ${quote(heading)}. Did you mean ${meant}? ${advice}`);
      } else if (heading !== '') ignored.push(quote(heading));
      else if (this.table.rows.some(({ cells }) => cells[index])) ignored.push(`column ${columnName(index + 1)}`);
    }
    if (ignored.length === 0) return;
    const message = `These columns name no field, and are ignored: ${firstFew(ignored, NAMED_UNKNOWN)}.`;
    this.errors.warn('unknown-columns', this.table.place, [], message);
  }
}

const SHORT_FORMS = new Set(['vol', 'vola', 'mat', 'div', 'corr']);
/** After a field's name, these words make a heading mean something else, as in `Spot date` or `Notional currency`. */
const ABOUT_A_FIELD = /\b(?:ccy|currency|source|type|id|name|code)\b|^(?:spot|strike|rate|dividend).date/i;

/** A field that is misspelt, cut short as in `Vol`, or drawn out as in `Strike price`. */
function likelyField(heading: string, fields: readonly string[]): string | undefined {
  const words = heading.slice(0, LONGEST_HEADING).replace(/(?<=[a-z])(?=[A-Z])|_/g, ' ');
  const [first, ...rest] = words
    .split(/[^\p{L}\d]+/u)
    .filter(Boolean)
    .map(fold);
  if (!first) return undefined;
  const isCutShort = (field: string): boolean =>
    rest.length === 0 && SHORT_FORMS.has(first) && fold(field).startsWith(first);
  return (
    fields.find((field) => isMisspelling(heading, field) || isCutShort(field)) ??
    fields.find((field) => field !== 'type' && fold(field) === first && !ABOUT_A_FIELD.test(words))
  );
}
