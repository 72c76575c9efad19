// Prints figures as Markdown, ready for docs/benchmarks.md.

type Cell = string | number | null;

/** A measured figure with its bound. A figure that could not be measured is `null`, and misses. */
export type Target = { name: string; figure: number | null; unit?: string } & (
  { atMost: number } | { atLeast: number }
);

/** The names of the targets missed so far in this process. */
export const missedTargets: string[] = [];

/** Three significant digits, or all the whole ones. */
export function formatFigure(figure: number | null): string {
  if (figure === null || Number.isNaN(figure)) return '–';
  const size = Math.abs(figure);
  if (size !== 0 && (size < 1e-3 || size >= 1e9)) return figure.toExponential(2);
  return size >= 100 ? Math.round(figure).toLocaleString('en-US') : String(Number(figure.toPrecision(3)));
}

export function printTable(title: string, header: string[], rows: Cell[][]): void {
  const body = rows.map((row) => row.map((cell) => (typeof cell === 'string' ? cell : formatFigure(cell))));
  const widths = header.map((name, column) => Math.max(3, name.length, ...body.map((row) => row[column].length)));
  const rule = widths.map((width) => '-'.repeat(width));
  const lines = [header, rule, ...body].map((row) => row.map((cell, column) => cell.padEnd(widths[column])));
  console.log(`\n${title}\n\n${lines.map((line) => `| ${line.join(' | ')} |`).join('\n')}`);
}

export function printTargets(title: string, targets: Target[]): void {
  missedTargets.push(...targets.filter((target) => !isMet(target)).map(({ name }) => name));
  printTable(title, ['Measure', 'Figure', 'Target', 'Verdict'], targets.map(targetRow));
}

function isMet(target: Target): boolean {
  if (target.figure === null) return false;
  return 'atMost' in target ? target.figure <= target.atMost : target.figure >= target.atLeast;
}

function targetRow(target: Target): string[] {
  const withUnit = (figure: number | null): string => `${formatFigure(figure)} ${target.unit ?? ''}`.trimEnd();
  const bound = 'atMost' in target ? `≤ ${withUnit(target.atMost)}` : `≥ ${withUnit(target.atLeast)}`;
  return [target.name, withUnit(target.figure), bound, isMet(target) ? 'met' : '**missed**'];
}
