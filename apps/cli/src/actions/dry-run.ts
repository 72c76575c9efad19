import { formatCount, formatDuration, nameOf, plural } from '@tailrun/documents';
import { measurePlan, type Plan } from '@tailrun/experiment';
import type { AnyPlugin } from '@tailrun/pricing';
import type { Format } from '../commands/options';
import { printJson, printLines } from '../terminal/output';
import { printRecords } from '../terminal/records';
import { paragraph, renderTable, type Column } from '../terminal/table';
import { bold, dim } from '../terminal/text';
import { parameterColumns } from '../views/parameters';

export function printPlan(plan: Plan, plugins: AnyPlugin[], format: Format): Promise<void> {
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
    { title: '#', kind: 'figure', cell: ({ index }) => String(index), style: dim },
    ...swept,
    { title: 'estimator', spare: 1, cell: ({ estimator }) => (sweepsEstimator ? '' : nameOf(estimator)) },
    { title: 'steps', kind: 'figure', spare: 2, cell: ({ simulation }) => formatCount(simulation.steps) },
    { title: 'rough time/run', kind: 'figure', cell: ({ cpuSecondsPerRun }) => formatDuration(cpuSecondsPerRun) },
  ];
  const size = `${plural(points.length, 'point')}, ${plural(runs, 'run')}, roughly ${formatDuration(cpuSeconds)} of CPU time`;
  const waves =
    typeof plan.runs === 'number' ? '' : `, then more until precise enough (${plan.runs.max} a point at most)`;
  return printLines([...renderTable(columns, points), '', ...paragraph(`${plan.name}: ${size}${waves}.`).map(bold)]);
}
