// A table without a column of warnings marks each figure that rests on an error bar which is not to be trusted.
import type { Column } from './table';

export const DOUBT = '†';

/** `doubtsIn` gives the codes of a row's warnings. */
export function markingDoubt<Row>(column: Column<Row>, doubtsIn: (row: Row) => readonly string[]): Column<Row> {
  return { ...column, text: (row) => column.text(row) + (doubtsIn(row).length > 0 ? DOUBT : '') };
}

export function doubtNotes(codes: readonly string[]): string[] {
  return codes.length > 0 ? [`${DOUBT} is not to be trusted: ${[...new Set(codes)].join(', ')}.`] : [];
}
