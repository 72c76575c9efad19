import type { MouseEvent, ReactNode } from 'react';
import { Link } from 'wouter';
import { align, type Alignment } from './align';

export interface Column<Row> {
  title: string;
  hint?: string;
  /** A column is left out if this is empty in every row. */
  text(row: Row): string;
  /** Shown in place of the text. */
  render?(row: Row): ReactNode;
  align?: Alignment;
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
    .map(({ column, texts }) => ({
      column,
      ...(column.align ? align(column.title, texts, column.align) : { title: column.title, cells: texts }),
    }));
  return (
    <div className="card table-card">
      <div className="scroller" role="region" aria-label={label} tabIndex={0}>
        <table>
          <thead>
            <tr>
              {shown.map(({ column, title }, index) => (
                <Header
                  key={index}
                  column={column}
                  title={title}
                  sorting={sorting?.canSort(column) ? sorting : undefined}
                />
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

function Header<Row>({
  column,
  title,
  sorting,
}: {
  column: Column<Row>;
  title: ReactNode;
  sorting?: Sorting<Row>;
}): ReactNode {
  return (
    <th scope="col" className={classesOf(column)} title={column.hint} aria-sort={sorting?.directionOf(column)}>
      {sorting ? <button onClick={() => sorting.onSort(column)}>{title}</button> : title}
    </th>
  );
}

function classesOf<Row>(column: Column<Row>): string {
  const flags = (['strong', 'wraps', 'spare'] as const).filter((flag) => column[flag]);
  return [column.align && `figure by-${column.align}`, ...flags].filter(Boolean).join(' ');
}

function followFirstLink({ target, currentTarget }: MouseEvent<HTMLElement>): void {
  const isSelectingText = getSelection()?.isCollapsed === false;
  if (!isSelectingText && !(target as Element).closest('a, button, label')) currentTarget.querySelector('a')?.click();
}
