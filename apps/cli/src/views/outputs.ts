// Columns for the outputs of runs and of points in history. A result has a table of its own for them.
import {
  describeOutputs,
  formatEstimate,
  outputNames,
  outputOf,
  type PointResult,
  type RunResult,
} from '@tailrun/documents';
import type { Column } from '../terminal/table';

/** More would not fit a line. `--format csv` has them all. */
const MOST_SHOWN = 6;

export function runOutputColumns(runs: readonly RunResult[]): Column<RunResult>[] {
  return outputNames(runs)
    .slice(0, MOST_SHOWN)
    .map((name, position) => ({
      title: name,
      kind: 'estimate',
      // They give way after every other spare column, the last of them first.
      spare: position / MOST_SHOWN,
      cell(run) {
        const output = outputOf(run, name);
        return output ? formatEstimate(output.estimate, output.stdError) : '';
      },
    }));
}

export const outputsColumn: Column<PointResult> = {
  title: 'outputs',
  spare: 1,
  cell: describeOutputs,
};
