// What a table says. The terminal, LaTeX, Markdown, CSV and the dashboard each write it in their own way.

export type Tone = 'strong' | 'faint' | 'warning';

export interface Column<Row> {
  title: string;
  /** The title in a terminal, if it is another. */
  short?: string;
  /** What the title means. */
  hint?: string;
  /** A column is left out if this is empty in every row. */
  text(row: Row): string;
  /** A second, fainter line under the text. */
  detail?(row: Row): string;
  /** Says more to one who points at the cell. */
  tip?(row: Row): string;
  /** `text`, the default, wraps anywhere, `codes` between words, and `code` never. The others are numbers. */
  kind?: 'text' | 'code' | 'codes' | 'figure' | 'duration' | 'estimate';
  tone?: Tone;
  /** Lets a narrow terminal drop the column: the higher, the sooner. */
  spare?: number;
  /** With every digit, for sorting and for CSV. */
  value?(row: Row): number | string | null | undefined;
  /** The cell's further numbers for CSV, such as its standard error. */
  more?: { name: string; value(row: Row): number | null | undefined }[];
  /** The field by which a search of history sorts. */
  sortKey?: string;
}

export interface Group {
  heading: string;
  warnings: string[];
}

export interface Table<Row> {
  columns: readonly Column<Row>[];
  rows: readonly Row[];
  /** Rows that follow each other with the same object stand under one heading. */
  groupOf?(row: Row): Group;
  notes?: readonly string[];
}

export interface TableOptions {
  /** Adds the columns for which only a wide page has room. */
  detailed?: boolean;
}

export function isNumeric({ kind }: Pick<Column<never>, 'kind'>): boolean {
  return kind === 'figure' || kind === 'duration' || kind === 'estimate';
}

export function shownColumns<Row, Shown extends Column<Row>>(columns: readonly Shown[], rows: readonly Row[]): Shown[] {
  return columns.filter((column) => rows.some((row) => column.text(row) !== ''));
}

export function groupsOf<Row>({ rows, groupOf }: Table<Row>): { group?: Group; rows: Row[] }[] {
  const groups: { group?: Group; rows: Row[] }[] = [];
  for (const row of rows) {
    const [last, group] = [groups.at(-1), groupOf?.(row)];
    if (last && last.group === group) last.rows.push(row);
    else groups.push({ group, rows: [row] });
  }
  return groups;
}

export function notesOf<Row>({ columns, rows, notes = [] }: Table<Row>): string[] {
  const estimates = columns.filter(({ kind }) => kind === 'estimate');
  const hasErrors = estimates.some((column) => rows.some((row) => column.text(row).includes('±')));
  return [...(hasErrors ? ['± is one standard error.'] : []), ...notes];
}

/** The same column for rows that hold its rows. Where one holds none, the cell is empty. */
export function columnOf<Outer, Row>(column: Column<Row>, rowIn: (outer: Outer) => Row | undefined): Column<Outer> {
  const { text, detail, tip, value, more, ...rest } = column;
  function through<Value>(read: (row: Row) => Value, otherwise: Value): (outer: Outer) => Value {
    return (outer) => {
      const row = rowIn(outer);
      return row === undefined ? otherwise : read(row);
    };
  }
  return {
    ...rest,
    text: through(text, ''),
    detail: detail && through(detail, ''),
    tip: tip && through(tip, ''),
    value: value && through(value, null),
    more: more?.map((part) => ({ name: part.name, value: through(part.value, null) })),
  };
}
