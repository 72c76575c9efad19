import type { MouseEvent, ReactNode } from 'react';
import { Link } from 'wouter';

/** Where the figures of a column line up: at the decimal point, before the unit, or at the ± or the bracket. */
const ALIGN_AT = { decimal: /[.e]/, unit: / \D+$/, estimate: / [±[]/ };

export interface Column<Row> {
  title: string;
  hint?: string;
  /** A column is left out if this is empty in every row. */
  text(row: Row): string;
  /** Shown in place of the text. */
  render?(row: Row): ReactNode;
  align?: keyof typeof ALIGN_AT;
  strong?: boolean;
  wraps?: boolean;
  /** Left out on a narrow screen. */
  spare?: boolean;
  /** What to sort by, in the browser and in a search of history. */
  sortValue?(row: Row): number | string | null | undefined;
  sortKey?: string;
}

export interface Sorting<Row> {
  canSort(column: Column<Row>): boolean;
  directionOf(column: Column<Row>): 'ascending' | 'descending' | undefined;
  onSort(column: Column<Row>): void;
}

export interface TableProps<Row> {
  label: string;
  columns: readonly Column<Row>[];
  rows: readonly Row[];
  /** Makes the first cell a link, which a click anywhere in the row follows. */
  hrefOf?(row: Row): string;
  keyOf?(row: Row): string;
  /** A heading to put above the row. */
  headingOf?(row: Row, position: number): ReactNode;
  sorting?: Sorting<Row>;
  footer?: ReactNode;
}

export function Table<Row>({
  label,
  columns,
  rows,
  hrefOf,
  keyOf,
  headingOf,
  sorting,
  footer,
}: TableProps<Row>): ReactNode {
  const shown = columns
    .map((column) => ({ column, texts: rows.map((row) => column.text(row)) }))
    .filter(({ texts }) => texts.some((text) => text !== ''))
    .map(({ column, texts }) => ({ column, cells: column.align ? aligned(texts, ALIGN_AT[column.align]) : texts }));
  return (
    <div className="card table-card">
      <div className="scroller" role="region" aria-label={label} tabIndex={0}>
        <table>
          <thead>
            <tr>
              {shown.map(({ column }, index) => (
                <Header key={index} column={column} sorting={sorting?.canSort(column) ? sorting : undefined} />
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.flatMap((row, position) => {
              const key = keyOf?.(row) ?? position;
              const heading = headingOf?.(row, position);
              return [
                heading && (
                  <tr key={`above ${key}`} className="heading">
                    <th colSpan={shown.length} scope="rowgroup">
                      {heading}
                    </th>
                  </tr>
                ),
                <tr key={key} onClick={followFirstLink}>
                  {shown.map(({ column, cells }, index) => {
                    const content = column.render ? column.render(row) : cells[position];
                    return (
                      <td key={index} className={classesOf(column)}>
                        {index === 0 && hrefOf ? <Link href={hrefOf(row)}>{content}</Link> : content}
                      </td>
                    );
                  })}
                </tr>,
              ];
            })}
          </tbody>
        </table>
      </div>
      {footer && <div className="table-footer">{footer}</div>}
    </div>
  );
}

function Header<Row>({ column, sorting }: { column: Column<Row>; sorting?: Sorting<Row> }): ReactNode {
  return (
    <th scope="col" className={classesOf(column)} title={column.hint} aria-sort={sorting?.directionOf(column)}>
      {sorting ? <button onClick={() => sorting.onSort(column)}>{column.title}</button> : column.title}
    </th>
  );
}

function classesOf<Row>({ align, strong, wraps, spare }: Column<Row>): string {
  return [align && 'figure', strong && 'strong', wraps && 'wraps', spare && 'spare'].filter(Boolean).join(' ');
}

/** Gives the part of each text from `mark` on the same width, so that in a right-aligned column the marks line up. */
function aligned(texts: readonly string[], mark: RegExp): ReactNode[] {
  const cuts = texts.map((text) => mark.exec(text)?.index ?? text.length);
  const tails = texts.map((text, row) => text.slice(cuts[row]));
  const width = `${Math.max(...tails.map(widthInDigits))}ch`;
  return texts.map((text, row) => (
    <>
      {text.slice(0, cuts[row])}
      <span className="tail" style={{ width }}>
        {tails[row]}
      </span>
    </>
  ));
}

function widthInDigits(text: string): number {
  const narrow = text.replace(/[^ .,()[\]]/g, '').length;
  return 1.03 * text.length - 0.55 * narrow;
}

function followFirstLink({ target, currentTarget }: MouseEvent<HTMLElement>): void {
  const isSelectingText = getSelection()?.isCollapsed === false;
  if (!isSelectingText && !(target as Element).closest('a, button, label')) currentTarget.querySelector('a')?.click();
}
