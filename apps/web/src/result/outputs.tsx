import { outputNames, type PointResult } from '@tailrun/documents';
import { outputsTable } from '@tailrun/views';
import { useMemo, type ReactNode } from 'react';
import { Select } from '../ui/fields';
import { PagedTable } from '../ui/paged-table';

export function OutputsTable({
  points,
  hrefOf,
}: {
  points: readonly PointResult[];
  hrefOf?(point: PointResult): string;
}): ReactNode {
  const table = useMemo(() => outputsTable(points, { detailed: true }), [points]);
  return (
    table.rows.length > 0 && (
      <section>
        <h2>Outputs</h2>
        <PagedTable label="Outputs" {...table} hrefOf={hrefOf} />
      </section>
    )
  );
}

/** The names of the points' outputs, and the one that was chosen if it is among them. Undefined stands for the price. */
export function useOutputChoice(points: readonly PointResult[], choice?: string): { names: string[]; output?: string } {
  const names = useMemo(() => outputNames(points), [points]);
  return { names, output: names.find((name) => name === choice) };
}

interface OutputSelectProps {
  names: readonly string[];
  output?: string;
  onChange(output: string | undefined): void;
}

export function OutputSelect({ names, output = '', onChange }: OutputSelectProps): ReactNode {
  const options = ['', ...names].map((name): [string, string] => [name, name || 'price']);
  return (
    names.length > 0 && (
      <Select label="Plot" value={output} options={options} onChange={(name) => onChange(name || undefined)} />
    )
  );
}
