import { latexFigures, latexText } from './latex-text';
import { groupsOf, isNumeric, notesOf, shownColumns, type Column, type Group, type Table } from './table';

/** A tabular does not break across pages, so a longer table is written as several. */
const LINES_PER_TABULAR = 40;
/** The width of an article's text, in points. A table takes the largest size of type that fits it. */
const TEXT_WIDTH = 345;
/** Any wider, and it would run off the paper, so its columns are shared among several. */
const MOST_WIDTH = 570;

interface Size {
  command: string;
  /** The width of a digit, and the space on each side of a cell, in points. */
  digit: number;
  padding: number;
  /** Longer text wraps, in characters. */
  wrapAt: number;
}

const SIZES: Size[] = [
  { command: '', digit: 5, padding: 6, wrapAt: 28 },
  { command: '\\small', digit: 4.6, padding: 4, wrapAt: 28 },
  { command: '\\footnotesize', digit: 4.25, padding: 3, wrapAt: 22 },
  { command: '\\scriptsize', digit: 4, padding: 3, wrapAt: 18 },
];

/** To be `\input` into a document that loads booktabs. It needs no other package. */
export function toLatex<Row>(table: Table<Row>): string {
  const columns = shownColumns(table.columns, table.rows);
  const size = SIZES.find((one) => widthOf(columns, table.rows, one) <= TEXT_WIDTH) ?? SIZES[SIZES.length - 1];
  const tabulars = sideBySide(columns, table.rows, size).flatMap((some) =>
    tabularsOf({ ...table, columns: some }, size),
  );
  const notes = notesOf(table).map(latexText).join(' ');
  return [
    '% Needs \\usepackage{booktabs}',
    `{${size.command}\\setlength{\\tabcolsep}{${size.padding}pt}\\medmuskip=2mu\\relax`,
    ...tabulars,
    '}',
    ...(notes ? [`\\noindent{\\footnotesize ${notes}\\par}\\medskip`] : []),
    '',
  ].join('\n');
}

/** As many columns at a time as fit. Those before the first estimate name the rows, and are repeated. */
function sideBySide<Row>(columns: readonly Column<Row>[], rows: readonly Row[], size: Size): Column<Row>[][] {
  const naming = columns.slice(
    0,
    Math.max(
      1,
      columns.findIndex(({ kind }) => kind === 'estimate'),
    ),
  );
  const repeated = widthOf(naming, rows, size) <= MOST_WIDTH / 2 ? naming : naming.slice(0, 1);
  const parts = [[...repeated]];
  for (const column of columns.slice(repeated.length)) {
    const last = parts[parts.length - 1];
    if (widthOf([...last, column], rows, size) <= MOST_WIDTH) last.push(column);
    else parts.push([...repeated, column]);
  }
  return parts;
}

function tabularsOf<Row>(table: Table<Row>, size: Size): string[] {
  const { columns } = table;
  // One that is wider than the text overhangs both margins alike.
  const [open, close] = widthOf(columns, table.rows, size) > TEXT_WIDTH ? ['\\makebox[\\linewidth]{', '}'] : ['', ''];
  return pagesOf(table, size).flatMap((body) => [
    `\\noindent${open}\\begin{tabular}{${columns.map((column) => (isNumeric(column) ? 'r' : 'l')).join('')}}`,
    '\\toprule',
    rowOf(columns.map(({ title }) => wrapped(title, size.wrapAt))),
    ...body,
    '\\bottomrule',
    `\\end{tabular}${close}\\par\\smallskip`,
  ]);
}

/** The lines of each tabular's body. */
function pagesOf<Row>(table: Table<Row>, size: Size): string[][] {
  const { columns } = table;
  const headingWidth = Math.max(size.wrapAt, Math.floor(widthOf(columns, table.rows, size) / size.digit) - 6);
  const pages: string[][] = [];
  let room = 0;
  for (const { group, rows } of groupsOf(table)) {
    const opening = ['\\midrule', ...(group ? headingOf(group, columns.length, headingWidth) : [])];
    const bodies = rows.map((row) => linesOf(columns, row, size));
    // A group starts a tabular rather than be split.
    if (bodies.reduce((sum, { height }) => sum + height, opening.length) > room) room = 0;
    for (const [position, { lines, height }] of bodies.entries()) {
      const startsPage = height > room;
      if (startsPage) {
        pages.push([]);
        room = LINES_PER_TABULAR;
      }
      const above = startsPage || position === 0 ? opening : [];
      pages[pages.length - 1].push(...above, ...lines);
      room -= above.length + height;
    }
  }
  return pages;
}

function headingOf({ heading, warnings }: Group, span: number, wrapAt: number): string[] {
  return [heading, ...warnings].map((text) => rowOf([`\\multicolumn{${span}}{l}{\\itshape ${wrapped(text, wrapAt)}}`]));
}

/** A row, and below it the row of its details if it has any. */
function linesOf<Row>(
  columns: readonly Column<Row>[],
  row: Row,
  { wrapAt }: Size,
): { lines: string[]; height: number } {
  const texts = columns.map((column) => ({ text: column.text(row), isFigure: isNumeric(column) }));
  const details = columns.map((column) => ({
    text: column.detail?.(row) ?? '',
    isFigure: (column.kind ?? 'text') !== 'text',
  }));
  const lines = details.some(({ text }) => text !== '') ? [texts, details] : [texts];
  const heights = lines.map((cells) =>
    Math.max(1, ...cells.map(({ text, isFigure }) => (isFigure ? 1 : Math.ceil(text.length / wrapAt)))),
  );
  return {
    lines: lines.map((cells) =>
      rowOf(cells.map(({ text, isFigure }) => (isFigure ? latexFigures(text) : wrapped(text, wrapAt)))),
    ),
    height: heights.reduce((sum, height) => sum + height),
  };
}

function rowOf(cells: readonly string[]): string {
  return `${cells.join(' & ')} \\\\`;
}

function wrapped(text: string, wrapAt: number): string {
  if (text.length <= wrapAt || !text.includes(' ')) return latexText(text);
  return `\\parbox[t]{${lineLength(text, wrapAt) / 2}em}{\\raggedright ${latexText(text)}\\strut}`;
}

function lineLength(text: string, wrapAt: number): number {
  return text.split(' ').reduce((longest, { length }) => Math.max(longest, length), Math.min(text.length, wrapAt));
}

/** Roughly, in points. */
function widthOf<Row>(columns: readonly Column<Row>[], rows: readonly Row[], { digit, padding, wrapAt }: Size): number {
  const ofText = (text: string): number => lineLength(text, wrapAt);
  // Punctuation is about half a digit wide, and a power of ten is wider than its `e`.
  const ofFigure = (text: string): number =>
    text.length - (text.match(/[ .,()[\]]/g)?.length ?? 0) * 0.4 + (text.includes('e') ? 3.5 : 0.5);
  const widths = columns.map((column) =>
    rows
      .flatMap((row) => [column.text(row), column.detail?.(row) ?? ''])
      .reduce((widest, text) => Math.max(widest, (isNumeric(column) ? ofFigure : ofText)(text)), ofText(column.title)),
  );
  return widths.reduce((sum, width) => sum + width * digit + 2 * padding, 0);
}
