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

/** Reads and checks an experiment here, so that bad input is refused before any database starts. */
export async function planFile(path: string, { set = [], ...flags }: Overrides, plugins: AnyPlugin[]): Promise<Plan> {
  const file = path === '-' ? STANDARD_INPUT : path;
  if (path === '-' && process.stdin.isTTY) note('Type or paste the experiment, and end it with Ctrl-D.');
  const bytes = await readBytes(path, LIMITS.fileBytes);
  const shorthands = (['runs', 'seed'] as const).filter((key) => flags[key] !== undefined);
  const overrides = [...set, ...shorthands.map((key) => `${key}=${flags[key]}`)];
  try {
    return await loadExperiment(bytes, (book) => readBook(book, dirname(path)), { file, overrides, plugins });
  } catch (error) {
    if (!(error instanceof InvalidInput)) throw error;
    const asTyped = new Map(shorthands.map((key) => [`--set ${key}=${flags[key]}`, `--${key} ${flags[key]}`]));
    const errors = error.errors.map((cause) => ({ ...cause, file: asTyped.get(cause.file ?? '') ?? cause.file }));
    // An error with a line shows that the file could be decoded.
    throw badInput(describeInputErrors(errors, errors.some(({ line }) => line) ? decodeText(bytes) : undefined));
  }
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
