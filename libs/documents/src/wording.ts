import type { ExperimentInfo } from './experiment';
import { formatBytes, formatCount, formatDuration } from './format';
import type { ListedExperiment, Storage } from './housekeeping';
import type { InputError } from './problem';
import type { Activity } from './worker';

/** Enough of an id to be unique in practice, and to serve as an ID in commands. */
export function shortId(id: string): string {
  return id.slice(0, 8);
}

export function nameWithId({ name, id }: { name: string; id: string }): string {
  return `${name} (${shortId(id)})`;
}

export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** `a, b, c and 4 more` */
export function firstFew(names: readonly string[], most: number, separator = ', '): string {
  const more = names.length > most ? ` and ${formatCount(names.length - most)} more` : '';
  return names.slice(0, most).join(separator) + more;
}

export function runsDone({ progress: { done, total, failed } }: ExperimentInfo): string {
  return `${formatCount(done)} of ${plural(total, 'run')} done${failed > 0 ? `, ${formatCount(failed)} failed` : ''}`;
}

/** What follows an experiment's name: `on 8 cores, point 3, run 17 for 12 s`. */
export function describeActivity({ cores, point, run, seconds }: Activity): string {
  const task = run === null ? 'reference price' : `run ${run}`;
  return `on ${plural(cores, 'core')}, point ${point}, ${task}${seconds < 1 ? '' : ` for ${formatDuration(seconds)}`}`;
}

/** All that a worker is computing, with each experiment's name. */
export function describeActivities(activities: readonly Activity[]): string {
  return activities.map((each) => `${each.experiment.name} ${describeActivity(each)}`).join('; ');
}

/** `3 experiments with 1,200 runs, about 450 kB` */
export function describeExperiments(experiments: readonly ListedExperiment[]): string {
  const runs = experiments.reduce((sum, { progress }) => sum + progress.done + progress.failed, 0);
  const bytes = experiments.reduce((sum, experiment) => sum + experiment.bytes, 0);
  return `${plural(experiments.length, 'experiment')} with ${plural(runs, 'run')}, about ${formatBytes(bytes)}`;
}

export function describeStorage({ experiments, runs, bytes }: Storage): string {
  return `The history takes ${formatBytes(bytes)} on disk, for ${plural(experiments, 'experiment')} with ${plural(runs, 'run')}.`;
}

/** To the minute, in the local time zone. */
export function localTime(iso: string): string {
  const time = new Date(iso);
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 16).replace('T', ' ');
}

/** As a spreadsheet names a column that is counted from 1: A, B, … Z, AA. */
export function columnName(column: number): string {
  return column > 0 ? columnName(Math.floor((column - 1) / 26)) + String.fromCharCode(65 + ((column - 1) % 26)) : '';
}

/** `row 5, column C`, or '' for a place that is in no book. With a line, the column counts characters instead. */
export function describeCell({ line, row, column }: Omit<InputError, 'message'>): string {
  if (row === undefined) return '';
  return column && !line ? `row ${row}, column ${columnName(column)}` : `row ${row}`;
}

/** `file:line:column: field: message`, as compilers print it and editors follow it. */
export function describeInputError({ field, message, ...place }: InputError): string {
  const { file, line, column } = place;
  const position = [file ?? (line ? 'line' : undefined), line, line && column].filter(Boolean).join(':');
  return [position, describeCell(place), field, message].filter(Boolean).join(': ');
}
