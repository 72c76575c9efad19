import { describeInputError, type InputError } from '@tailrun/documents';
import { oneLine } from '@tailrun/documents/text';
import { stringWidth } from '../terminal/width';

const EXCERPT_LENGTH = 76;

/** Each error as `file:line:column: field: message`, and under it its place in `source` if that is known. */
export function describeInputErrors(errors: readonly InputError[], source?: string): string {
  const lines = source?.split(/\r\n?|\n/) ?? [];
  return errors
    .flatMap((error) => {
      const { file, line, column } = error;
      const heading = oneLine(describeInputError(error));
      const text = column && (line || !file) ? lines[(line ?? 1) - 1] : undefined;
      return column && text !== undefined ? [heading, ...pointAt(text, column)] : [heading];
    })
    .join('\n');
}

function pointAt(text: string, column: number): string[] {
  const start = column > EXCERPT_LENGTH - 10 ? column - EXCERPT_LENGTH / 2 : 0;
  const end = start + EXCERPT_LENGTH;
  const before = (start > 0 ? '…' : '') + oneLine(text.slice(start, column - 1));
  const after = oneLine(text.slice(column - 1, end)) + (end < text.length ? '…' : '');
  return [`  ${before}${after}`, `  ${' '.repeat(stringWidth(before))}^`];
}
