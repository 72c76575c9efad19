import type { ExperimentInfo } from './experiment';
import { formatCount } from './format';
import type { InputError } from './problem';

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

export function runsDone({ progress: { done, total, failed } }: ExperimentInfo): string {
  return `${formatCount(done)} of ${plural(total, 'run')} done${failed > 0 ? `, ${formatCount(failed)} failed` : ''}`;
}

/** To the minute, in the local time zone. */
export function localTime(iso: string): string {
  const time = new Date(iso);
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 16).replace('T', ' ');
}

/** `file:line:column: field: message`, as compilers print it and editors follow it. */
export function describeInputError({ file, line, column, field, message }: InputError): string {
  const position = [file ?? (line ? 'line' : undefined), line, line && column].filter(Boolean).join(':');
  return [position, field, message].filter(Boolean).join(': ');
}
