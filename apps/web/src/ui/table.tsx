import { toCsv } from '@tailrun/documents/csv';
import {
  csvColumns,
  isNumeric,
  notesOf,
  shownColumns,
  toLatex,
  toMarkdown,
  type Column as SharedColumn,
  type Group,
  type Table as SharedTable,
} from '@tailrun/views';
import { useLayoutEffect, useRef, type MouseEvent, type ReactNode, type RefObject } from 'react';
import { Link } from 'wouter';
import { align } from './align';
import { SaveAs, type FileForm } from './save';
import { useWidth } from './use-width';
import { withWholeNumbers } from './whole-numbers';

export interface Column<Row> extends SharedColumn<Row> {
  /** Shown in place of the text. */
  render?(row: Row): ReactNode;
  /** A control or a picture, which a saved table leaves out. */
  isOnlyOnScreen?: boolean;
}

export interface Sorting<Row> {
  canSort(column: Column<Row>): boolean;
  directionOf(column: Column<Row>): 'ascending' | 'descending' | undefined;
  onSort(column: Column<Row>): void;
}

export interface TableProps<Row> extends SharedTable<Row> {
  label: string;
  columns: readonly Column<Row>[];
  /** The rows that are shown, if not all. A saved table has them all. */
  page?: readonly Row[];
  /** Makes the first cell a link, which a click anywhere in the row follows. */
  hrefOf?(row: Row): string;
  keyOf?(row: Row): string;
  sorting?: Sorting<Row>;
  footer?: ReactNode;
}

export function Table<Row>({ label, page, hrefOf, keyOf, sorting, footer, ...table }: TableProps<Row>): ReactNode {
  const frame = useFittingLayout();
  const rows = page ?? table.rows;
  const shown = shownColumns(table.columns, rows).map((column) => ({ column, ...cellsOf(column, rows) }));
  const groups = rows.map((row) => table.groupOf?.(row));
  return (
    <div className="card table-card">
      <div ref={frame} className="table-frame" role="region" aria-label={label}>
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
              const [key, group] = [keyOf?.(row) ?? position, groups[position]];
              return [
                group && group !== groups[position - 1] && (
                  <Heading key={`above ${key}`} group={group} span={shown.length} />
                ),
                <tr key={key} onClick={followFirstLink}>
                  {shown.map(({ column, cells }, index) => (
                    <Cell key={index} column={column} row={row}>
                      {index === 0 && hrefOf ? <Link href={hrefOf(row)}>{cells[position]}</Link> : cells[position]}
                    </Cell>
                  ))}
                </tr>,
              ];
            })}
          </tbody>
        </table>
      </div>
      {footer && <div className="table-footer">{footer}</div>}
      <div className="table-footer notes">
        <p>{withWholeNumbers(notesOf({ ...table, rows }).join(' '))}</p>
        <SaveAs what={label} forms={formsOf(table)} />
      </div>
    </div>
  );
}

/** From the roomiest. The last sets each row's cells below one another, and fits any screen. */
const LAYOUTS = ['roomy', 'tight', 'stacked'];

/** A table that scrolled sideways would cut 3.8e-19 down to 3.8 at its edge, so it takes the first layout that fits. */
function useFittingLayout(): RefObject<HTMLDivElement | null> {
  const frame = useRef<HTMLDivElement>(null);
  useWidth(frame);
  useLayoutEffect(() => {
    function fit(): void {
      const element = frame.current;
      if (!element) return;
      for (const layout of LAYOUTS) {
        element.dataset.layout = layout;
        if (element.scrollWidth <= element.clientWidth) return;
      }
    }
    fit();
    document.fonts.addEventListener('loadingdone', fit);
    return () => document.fonts.removeEventListener('loadingdone', fit);
  });
  return frame;
}

function cellsOf<Row>(column: Column<Row>, rows: readonly Row[]): { title: ReactNode; cells: ReactNode[] } {
  const { title, kind, render } = column;
  if (render) return { title, cells: rows.map(render) };
  const texts = rows.map((row) => column.text(row));
  if (kind === 'codes') return { title, cells: texts.map(badgesOf) };
  // A figure above its interval stands at the right with it.
  const isAligned = (kind === 'figure' && !column.detail) || kind === 'duration' || kind === 'estimate';
  return isAligned ? align(title, texts, kind) : { title, cells: texts.map(withWholeNumbers) };
}

function badgesOf(codes: string): ReactNode {
  return codes.split(/( )/).map((code, index) =>
    code.trim() === '' ? (
      code
    ) : (
      <span key={index} className="badge warning">
        {code}
      </span>
    ),
  );
}

function Cell<Row>({ column, row, children }: { column: Column<Row>; row: Row; children: ReactNode }): ReactNode {
  const detail = column.detail?.(row);
  const classes = `${classesOf(column)}${column.text(row) === '' ? ' blank' : ''}`;
  return (
    <td className={classes} data-title={column.title} title={column.tip?.(row) || undefined}>
      {children}
      {detail && <span className="detail"> {detail}</span>}
    </td>
  );
}

function Heading({ group: { heading, warnings }, span }: { group: Group; span: number }): ReactNode {
  return (
    <tr className="heading">
      <th colSpan={span} scope="rowgroup">
        {withWholeNumbers(heading)}
        {warnings.map((warning, index) => (
          <p key={index}>{withWholeNumbers(warning)}</p>
        ))}
      </th>
    </tr>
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
  const { kind = 'text', tone, isOnlyOnScreen } = column;
  return [isNumeric(column) && 'numeric', `kind-${kind}`, tone === 'strong' && 'strong', isOnlyOnScreen && 'on-screen']
    .filter(Boolean)
    .join(' ');
}

function formsOf<Row>({ columns, ...rest }: Omit<TableProps<Row>, 'label'>): FileForm[] {
  const table = { ...rest, columns: columns.filter(({ isOnlyOnScreen }) => !isOnlyOnScreen) };
  return [
    { name: 'CSV', extension: 'csv', mediaType: 'text/csv', write: () => toCsv(csvColumns(table), table.rows) },
    { name: 'LaTeX', extension: 'tex', mediaType: 'application/x-tex', write: () => toLatex(table) },
    { name: 'Markdown', extension: 'md', mediaType: 'text/markdown', write: () => toMarkdown(table) },
  ];
}

function followFirstLink({ target, currentTarget }: MouseEvent<HTMLElement>): void {
  const isSelectingText = getSelection()?.isCollapsed === false;
  if (!isSelectingText && !(target as Element).closest('a, button, label')) currentTarget.querySelector('a')?.click();
}
