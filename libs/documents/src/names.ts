// How tables and plots name a row: by its label, or else by what sets it apart.
import { formatParameter } from './format';
import { isSection, shortPaths } from './parameters';

type Fields = Record<string, unknown>;

/** With no more fields than this that differ, every section shows them all. */
const FEW_FIELDS = 3;

/** A section's label, or else its type. */
export function nameOf({ label, type }: Fields): string {
  return typeof label === 'string' ? label : formatParameter(type);
}

/** Describes a section by its name, and by those fields alone that tell it from others of that name among `values`. */
export function describeAmong(values: readonly unknown[]): (value: unknown) => string {
  const sections = new Map(values.filter(isSection).map((section) => [JSON.stringify(section), section]));
  const telling = new Map(groupBy([...sections.values()], nameOf).flatMap(tellingFields));
  return (value) => {
    if (!isSection(value) || value.type === undefined) return formatParameter(value);
    const fields = telling.get(sections.get(JSON.stringify(value)) ?? value) ?? [];
    return [nameOf(value), ...fields.map((field) => `${field}=${formatParameter(value[field])}`)].join(' ');
  };
}

function tellingFields(namesakes: Fields[]): [Fields, string[]][] {
  const splits = splitsOf(namesakes, [...new Set(namesakes.flatMap(Object.keys))]);
  const varying = splits.map(({ field }) => field);
  if (varying.length <= FEW_FIELDS)
    return namesakes.map((section) => [section, varying.filter((field) => field in section)]);

  // Being like most others sets nothing apart.
  const isMost = (part: Fields[]): boolean => 2 * part.length > namesakes.length;
  const usual = new Map(splits.map(({ field, parts }) => [field, new Set(parts.find(isMost))]));
  return tellApart(namesakes, varying).map(([section, fields]) => [
    section,
    fields.filter((field) => !usual.get(field)?.has(section)),
  ]);
}

/** Splits by the field with most values, and each part again, and gives each section the fields that split it off. */
function tellApart(sections: Fields[], fields: string[], soFar: string[] = []): [Fields, string[]][] {
  const splits = sections.length > 1 ? splitsOf(sections, fields) : [];
  const [best, ...rest] = splits.sort((a, b) => b.parts.length - a.parts.length);
  if (!best) return sections.map((section) => [section, soFar]);
  const remaining = rest.map(({ field }) => field);
  return best.parts.flatMap((part) => tellApart(part, remaining, [...soFar, best.field]));
}

/** By each of the fields in which the sections differ. */
function splitsOf(sections: Fields[], fields: string[]): { field: string; parts: Fields[][] }[] {
  return fields.map((field) => ({ field, parts: splitBy(sections, field) })).filter(({ parts }) => parts.length > 1);
}

function splitBy(sections: readonly Fields[], field: string): Fields[][] {
  return groupBy(sections, (section) => JSON.stringify(section[field]));
}

export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(item);
  }
  return [...groups.values()];
}

/** A point, or a total. */
export interface NamedRow {
  label?: string;
  contract?: Fields;
  parameters: Fields;
}

export interface NamingColumn {
  title: string;
  text(row: NamedRow): string;
  /** If the column holds nothing but numbers. */
  number?(row: NamedRow): number | undefined;
}

/** A column for each swept path. Where rows have labels, those and the paths that differ under one label. */
export function namingColumns(rows: readonly NamedRow[]): NamingColumn[] {
  const swept = [...new Set(rows.flatMap(({ parameters }) => Object.keys(parameters)))];
  if (rows.every(({ label }) => label === undefined)) return pathColumns(swept, rows);

  const describeContract = describeAmong(
    rows.flatMap(({ label, contract }) => (label === undefined ? [contract] : [])),
  );
  const text = ({ label, contract }: NamedRow): string => label ?? describeContract(contract);
  const namesakes = groupBy(rows, text).map((group) => group.map(({ parameters }) => parameters));
  const isTelling = (path: string): boolean =>
    path === 'contract.type' || namesakes.some((group) => group.length > 1 && splitBy(group, path).length > 1);
  return [{ title: 'label', text }, ...pathColumns(swept.filter(isTelling), rows)];
}

function pathColumns(swept: readonly string[], rows: readonly NamedRow[]): NamingColumn[] {
  // A point's reference has a column among its statistics.
  const paths = swept.filter((path) => path !== 'reference' || !rows[0].contract);
  return shortPaths(paths).map((title, column) => {
    const valueOf = ({ parameters }: NamedRow): unknown => parameters[paths[column]];
    const values = rows.map(valueOf).filter((value) => value !== undefined);
    const describe = describeAmong(values);
    const text = (row: NamedRow): string => (valueOf(row) === undefined ? '' : describe(valueOf(row)));
    const isNumeric = values.every((value) => typeof value === 'number');
    return { title, text, number: isNumeric ? (row) => valueOf(row) as number | undefined : undefined };
  });
}
