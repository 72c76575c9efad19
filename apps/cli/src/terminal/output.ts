import { writeFile } from 'node:fs/promises';
import { UnreachableError } from '@tailrun/client';
import { neutralise, neutraliseData } from '@tailrun/documents/text';
import { Exit, EXIT, fileProblem } from '../exit';

/** Writes to stdout, and waits until the reader has taken it, so that memory stays flat behind a slow pipe. */
export function write(text: string): Promise<void> {
  return new Promise((resolve, reject) => {
    process.stdout.write(text, (error?: NodeJS.ErrnoException | null) => {
      if (!error) resolve();
      // A reader such as `head` has seen enough. That is no failure, but there is no point in going on.
      else if (error.code === 'EPIPE') reject(new Exit(EXIT.done));
      else reject(new Exit(EXIT.failed, `Cannot write the output: ${error.message}`));
    });
  });
}

/** Writes a file and says so, or writes to stdout if it is named `-`. */
export async function writeOut(file: string, text: string): Promise<void> {
  if (file === '-') return write(text);
  await writeFile(file, text).catch((error: unknown) => {
    throw fileProblem('write', file, error);
  });
  note(`Wrote ${file}`);
}

export function printLines(lines: readonly string[]): Promise<void> {
  return write(lines.map((line) => `${line}\n`).join(''));
}

/** A message for the user, on stderr. */
export function note(text: string): void {
  process.stderr.write(`${neutralise(text)}\n`);
}

export function printJson(document: unknown): Promise<void> {
  return printData([`${JSON.stringify(document, null, 2)}\n`]);
}

/** One item to a line, as they come. */
export async function* jsonArray(items: AsyncIterable<unknown> | Iterable<unknown>): AsyncGenerator<string> {
  let separator = '[\n';
  for await (const item of items) {
    yield separator + JSON.stringify(item);
    separator = ',\n';
  }
  yield separator === ',\n' ? '\n]\n' : '[]\n';
}

/** Prints JSON or CSV that comes in pieces. */
export async function printData(pieces: AsyncIterable<string> | Iterable<string>): Promise<void> {
  for await (const piece of pieces) await write(neutraliseData(piece));
}

export async function* textOf(response: Response): AsyncGenerator<string> {
  try {
    yield* response.body?.pipeThrough(new TextDecoderStream()) ?? [];
  } catch {
    throw new UnreachableError(new URL(response.url).origin, 'it broke off, and the output is incomplete');
  }
}
