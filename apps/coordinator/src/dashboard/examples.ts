import { readdir, readFile } from 'node:fs/promises';
import { join, sep } from 'node:path';
import type { Example } from '@tailrun/documents';
import { parse } from 'yaml';
import { packagePath } from './package-files';

const FIRST = 'quickstart';

/** The experiment files in examples/: the quickstart, then the others by name. Programs' manifests end in .yml. */
export async function readExamples(): Promise<Example[]> {
  const folder = packagePath('examples');
  const files = (await readdir(folder, { recursive: true })).filter((file) => file.endsWith('.yaml')).sort();
  const examples = await Promise.all(
    files.map(async (file) => {
      const text = await readFile(join(folder, file), 'utf8');
      const { description = '' } = parse(text) as { description?: string };
      return { name: file.replace(/\.yaml$/, '').replaceAll(sep, '/'), description, text };
    }),
  );
  return examples.sort((a, b) => Number(b.name === FIRST) - Number(a.name === FIRST));
}
