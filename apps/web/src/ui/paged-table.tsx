import { formatCount } from '@tailrun/documents';
import { useMemo, useState, type ReactNode } from 'react';
import { Table, type Column, type Sorting, type TableProps } from './table';

interface Order {
  column: number;
  descending: boolean;
}

/** A table of rows that are all at hand. It sorts them itself, and shows a page at a time however many they are. */
export function PagedTable<Row>({ pageSize = 100, ...table }: TableProps<Row> & { pageSize?: number }): ReactNode {
  const { rows, columns } = table;
  const [order, setOrder] = useState<Order>();
  const [wantedPage, setPage] = useState(0);
  const sorted = useMemo(
    () => (order && order.column < columns.length ? sortRows(rows, columns[order.column], order.descending) : rows),
    [rows, columns, order],
  );
  const sorting: Sorting<Row> = {
    canSort: ({ value }) => value !== undefined && rows.length > 1 && !table.groupOf,
    directionOf: (column) =>
      order && columns[order.column] === column ? (order.descending ? 'descending' : 'ascending') : undefined,
    onSort(column) {
      setOrder({ column: columns.indexOf(column), descending: sorting.directionOf(column) === 'ascending' });
      setPage(0);
    },
  };

  const pageCount = Math.ceil(rows.length / pageSize);
  const page = Math.max(0, Math.min(wantedPage, pageCount - 1));
  const [from, to] = [page * pageSize, Math.min(rows.length, (page + 1) * pageSize)];
  const pager = pageCount > 1 && (
    <>
      <span role="status">
        {formatCount(from + 1)}–{formatCount(to)} of {formatCount(rows.length)}
      </span>
      <div className="controls">
        <button aria-disabled={page === 0} onClick={() => setPage(page - 1)}>
          Previous
        </button>
        <select
          aria-label={`Page of ${table.label}`}
          value={page}
          onChange={({ target }) => setPage(Number(target.value))}
        >
          {Array.from({ length: pageCount }, (_, index) => (
            <option key={index} value={index}>
              Page {index + 1}
            </option>
          ))}
        </select>
        <button aria-disabled={page === pageCount - 1} onClick={() => setPage(page + 1)}>
          Next
        </button>
      </div>
    </>
  );
  return <Table {...table} rows={sorted} page={sorted.slice(from, to)} sorting={sorting} footer={pager} />;
}

/** Rows without a value come last in both directions. */
function sortRows<Row>(rows: readonly Row[], column: Column<Row>, descending: boolean): Row[] {
  const direction = descending ? -1 : 1;
  return rows
    .map((row) => ({ row, value: column.value?.(row) ?? null }))
    .sort(({ value: a }, { value: b }) => {
      if (a === null || b === null) return Number(a === null) - Number(b === null);
      return a === b ? 0 : a < b ? -direction : direction;
    })
    .map(({ row }) => row);
}
