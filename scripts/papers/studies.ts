// A study is an example file, what its table shows, and the figures that its paper printed. They are in published/.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { formatParameter, readerOf, type PointResult } from '@tailrun/documents';
import { parse } from 'yaml';
import { z } from 'zod';

const FOLDER = 'scripts/papers/published';

const measure = z.enum(['price', 'bias', 'probability', 'cv', 'variance', 'pathSteps', 'timeToTenPercent', 'time']);
export type Measure = z.infer<typeof measure>;

const studySchema = z.strictObject({
  /** The standard setting, as values of `--set`. */
  standard: z.array(z.string()).default([]),
  /** The headings that tell the rows apart, each with the path of its value in a point. */
  rows: z.record(z.string(), z.string()),
  /** Estimators whose points stand side by side in a row. Without any, each point has a row. */
  sideBySide: z.array(z.string()).default([]),
  /** What the table shows of a point, besides its price. */
  measures: z.array(measure),
  /** What each figure of a point in `published` is. */
  figures: z.array(measure).default([]),
  /** A line for each row: `its values: figures | figures`, a group for each estimator, and `-` for a missing figure. */
  published: z.string().default(''),
});

export type Study = z.infer<typeof studySchema> & { /** The paper's folder and the file's name. */ name: string };
export type Figures = Partial<Record<Measure, string>>;
type Sections = Pick<PointResult, 'model' | 'contract' | 'estimator' | 'simulation'>;

export function readStudies(): Study[] {
  return readdirSync(FOLDER).flatMap((file) => {
    const byName = z.record(z.string(), studySchema).parse(parse(readFileSync(join(FOLDER, file), 'utf8')));
    return Object.entries(byName).map(([name, study]) => ({ name: `${basename(file, '.yaml')}/${name}`, ...study }));
  });
}

export function exampleFile({ name }: Study): string {
  return `examples/${name}.yaml`;
}

/** The values that name a point's row. One that the point lacks is empty. */
export function rowValues(study: Study, point: Sections): string[] {
  return Object.values(study.rows).map((path) => {
    const value = readerOf(path)(point);
    if (value === undefined) return '';
    return formatParameter(typeof value === 'number' ? Number(value.toPrecision(3)) : value);
  });
}

export function rowName(study: Study, point: Sections): string {
  return rowValues(study, point).filter(Boolean).join(' ');
}

/** By the name of their row, and in it by estimator. They stay text, so as to keep the digits that the paper printed. */
export function publishedRows({ published, figures }: Study): Map<string, Figures[]> {
  const words = (text: string): string[] => text.trim().split(/\s+/);
  const toFigures = (group: string): Figures =>
    Object.fromEntries(words(group).flatMap((figure, index) => (figure === '-' ? [] : [[figures[index], figure]])));
  const lines = published.split('\n').filter(Boolean);
  return new Map(
    lines.map((line) => {
      const [name, groups] = line.split(':');
      return [words(name).join(' '), groups.split('|').map(toFigures)];
    }),
  );
}

export function publishedFor(study: Study, point: Sections): Figures {
  const group = Math.max(study.sideBySide.indexOf(point.estimator.type), 0);
  return publishedRows(study).get(rowName(study, point))?.[group] ?? {};
}
