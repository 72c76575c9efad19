import { createReadStream } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { decodeText, InvalidInput, LIMITS, loadExperiment, type BookFile, type Plan } from '@tailrun/experiment';
import type { AnyPlugin } from '@tailrun/pricing';
import { badInput, fileProblem } from '../exit';
import { note } from '../terminal/output';
import { describeInputErrors } from '../views/input-errors';

export interface Overrides {
  set?: string[];
  runs?: string;
  seed?: string;
}

const STANDARD_INPUT = 'stdin';

/** Checks the experiment, and stops after `enoughRows` of a book if they are sound. */
export type Planner = (enoughRows?: number) => Promise<Plan>;

/** Reads an experiment to be checked here, so that bad input is refused before any database starts. */
export async function openFile(
  path: string,
  { set = [], ...flags }: Overrides,
  plugins: AnyPlugin[],
): Promise<Planner> {
  const file = path === '-' ? STANDARD_INPUT : path;
  if (path === '-' && process.stdin.isTTY) note('Type or paste the experiment, and end it with Ctrl-D.');
  const bytes = await readBytes(path, LIMITS.fileBytes);
  const shorthands = (['runs', 'seed'] as const).filter((key) => flags[key] !== undefined);
  const overrides = [...set, ...shorthands.map((key) => `${key}=${flags[key]}`)];
  const asTyped = new Map(shorthands.map((key) => [`--set ${key}=${flags[key]}`, `--${key} ${flags[key]}`]));
  // A pipe can be read only once.
  let book: Promise<BookFile | undefined> | undefined;
  const findBook = (written?: string): Promise<BookFile | undefined> => (book ??= readBook(written, dirname(path)));

  return (enoughRows) =>
    loadExperiment(bytes, findBook, { file, overrides, plugins, enoughRows }).catch((error: unknown) => {
      if (!(error instanceof InvalidInput)) throw error;
      const errors = error.errors.map((cause) => ({ ...cause, file: asTyped.get(cause.file ?? '') ?? cause.file }));
      // An error with a line shows that the file could be decoded.
      throw badInput(describeInputErrors(errors, errors.some(({ line }) => line) ? decodeText(bytes) : undefined));
    });
}

async function readBook(written: string | undefined, folder: string): Promise<BookFile | undefined> {
  if (written === undefined) return undefined;
  const name = isAbsolute(written) ? written : join(folder, written);
  return { name, bytes: await readBytes(name, LIMITS.formBytes) };
}

/** Stops just past the size limit, so that an endless input is refused rather than read. */
async function readBytes(path: string, limit: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of (path === '-' ? process.stdin : createReadStream(path)) as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > limit) break;
    }
  } catch (error) {
    throw fileProblem('read', path, error);
  }
  return Buffer.concat(chunks);
}
