import { copyFileSync, existsSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { plural } from '@tailrun/documents';
import { oneLine } from '@tailrun/documents/text';
import { fileProblem } from '../exit';
import { note, printLines } from '../terminal/output';

/** This code runs from dist/, beside which the package has its examples. */
const EXAMPLES = fileURLToPath(new URL('../examples', import.meta.url));

export async function copyExamples(folder: string): Promise<void> {
  const files = readdirSync(EXAMPLES, { recursive: true, encoding: 'utf8' })
    .filter((file) => statSync(join(EXAMPLES, file)).isFile())
    .sort();
  const missing = files.filter((file) => !existsSync(join(folder, file)));
  try {
    for (const file of missing) {
      mkdirSync(dirname(join(folder, file)), { recursive: true });
      copyFileSync(join(EXAMPLES, file), join(folder, file));
    }
  } catch (error) {
    throw fileProblem('write', folder, error);
  }
  await printLines(missing.map((file) => oneLine(join(folder, file))));
  if (missing.length < files.length) note(`Kept ${plural(files.length - missing.length, 'file')} already there.`);
  note(`Try: tailrun run ${join(folder, 'quickstart.yaml')}`);
}
