import type { FieldPath } from '@tailrun/experiment';
import { SECTIONS } from '@tailrun/pricing';

/** Where a field is read from, in a join of `point_search p`, `experiments e` and `summaries s`. */
export type Source =
  | { type: 'float8' | 'text' | 'timestamptz' | 'text[]'; column: string }
  | { type: 'jsonb'; column: string; within: FieldPath };

const NUMBERS = `
  runs failed reused mean variance stdError discretisationBias cv relativeError probability.mean probability.cv
  cpuSeconds.total cpuSeconds.mean cpuSeconds.median cpuSeconds.p95 pathSteps workVariance
  reference.price reference.bias reference.z reference.rmse reference.coverage`;

function searchColumns(paths: string, type: 'float8' | 'text'): [string, Source][] {
  return paths
    .trim()
    .split(/\s+/)
    .map((path) => [path, { type, column: `p."${path}"` }]);
}

const COLUMNS = new Map<string, Source>([
  ...searchColumns(NUMBERS, 'float8'),
  ...searchColumns('model.type contract.type estimator.type', 'text'),
  ['index', { type: 'float8', column: 'p.point' }],
  ['warnings.code', { type: 'jsonb', column: 'p."warnings.code"', within: [] }],
  ['experiment.id', { type: 'text', column: 'e.id::text' }],
  ['experiment.name', { type: 'text', column: 'e.name' }],
  ['experiment.tags', { type: 'text[]', column: 'e.tags' }],
  ['experiment.createdAt', { type: 'timestamptz', column: 'e.created_at' }],
]);

/** The cheapest place that holds a field. The whole summary holds them all, and is the slowest to scan. */
export function sourceOf(path: FieldPath): Source {
  const section = SECTIONS.find((name) => name === path[0]);
  return (
    COLUMNS.get(path.join('.')) ??
    (section
      ? { type: 'jsonb', column: `p.${section}`, within: path.slice(1) }
      : { type: 'jsonb', column: 's.summary', within: path })
  );
}

/** Collects a statement's parameters. Everything that a user wrote reaches SQL this way, and no other. */
export class Parameters {
  readonly values: unknown[] = [];

  add(value: unknown, type: string): string {
    return `$${this.values.push(value)}::${type}`;
  }
}
