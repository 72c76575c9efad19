import { formatCount, formatDuration, nameOf, plural } from '@tailrun/documents';
import { measurePlan, type Plan } from '@tailrun/experiment';
import type { AnyPlugin } from '@tailrun/pricing';
import { parameterColumns, type Column } from '@tailrun/views';
import type { Format } from '../commands/options';
import { note, printJson, printLines } from '../terminal/output';
import { printTables } from '../terminal/print-tables';
import { printRecords } from '../terminal/records';
import { paragraph } from '../terminal/table';
import { bold } from '../terminal/text';

export async function printPlan(plan: Plan, plugins: AnyPlugin[], format: Format): Promise<void> {
  const { runs, cpuSeconds, warnings } = measurePlan(plan, { plugins });
  const points = plan.points.map(({ index, parameters, point, roughSeconds }) => ({
    index,
    parameters,
    ...point,
    cpuSecondsPerRun: roughSeconds,
  }));
  if (format === 'json') return printJson({ name: plan.name, runs, cpuSeconds, warnings, spec: plan.spec, points });
  if (format === 'csv') return printRecords(points, format);

  const swept = parameterColumns(points);
  const sweepsEstimator = 'estimator' in points[0].parameters || 'estimator.type' in points[0].parameters;
  const columns: Column<(typeof points)[number]>[] = [
    { title: '#', kind: 'figure', text: ({ index }) => String(index), tone: 'faint' },
    ...swept,
    { title: 'estimator', spare: 1, text: ({ estimator }) => (sweepsEstimator ? '' : nameOf(estimator)) },
    { title: 'steps', kind: 'figure', spare: 2, text: ({ simulation }) => formatCount(simulation.steps) },
    { title: 'rough time/run', kind: 'figure', text: ({ cpuSecondsPerRun }) => formatDuration(cpuSecondsPerRun) },
  ];
  const size = `${plural(points.length, 'point')}, ${plural(runs, 'run')}, roughly ${formatDuration(cpuSeconds)} of CPU time`;
  const waves =
    typeof plan.runs === 'number' ? '' : `, then more until precise enough (${plan.runs.max} a point at most)`;
  const summary = `${plan.name}: ${size}${waves}.`;
  await printTables([{ columns, rows: points }], format);
  return format === 'table' ? printLines(['', ...paragraph(summary).map(bold)]) : note(summary);
}
