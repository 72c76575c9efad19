import { readdir, readFile } from 'node:fs/promises';
import { dirname, join, sep } from 'node:path';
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
      const { description = '', book } = parse(text) as { description?: string; book?: string };
      const rows = book && { book: { name: book, text: await readFile(join(folder, dirname(file), book), 'utf8') } };
      return { name: file.replace(/\.yaml$/, '').replaceAll(sep, '/'), description, text, ...rows };
    }),
  );
  return examples.sort((a, b) => Number(b.name === FIRST) - Number(a.name === FIRST));
}
