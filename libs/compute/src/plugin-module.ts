// Imports a plug-in from the very text that was hashed, as a data: URL with its imports replaced by other such URLs.
// So the hash covers the files that it imports, and 'tailrun' means the running program wherever that is installed.
import { createHash } from 'node:crypto';
import { realpathSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join } from 'node:path';
import { InvalidInput } from '@tailrun/experiment';
import { library } from '@tailrun/pricing';
import { parse, type Literal, type Position } from 'acorn';
import { readPluginFile } from './plugin-file';

interface LinkedModule {
  url: string;
  /** Of its text and of its imports' hashes, so the same wherever the files lie. */
  hash: string;
}

const LIBRARY_KEY = 'tailrun.library';
const DATA_URL = /data:text\/javascript;base64,[\w+/=]+/g;

export async function importPluginModule(file: string): Promise<{ exports: Record<string, unknown>; hash: string }> {
  Object.assign(globalThis, { [Symbol.for(LIBRARY_KEY)]: library });
  const linker = new Linker();
  const { url, hash } = linker.link(file, []);
  try {
    return { exports: await import(/* @vite-ignore */ url), hash };
  } catch (error) {
    const cause = error instanceof Error ? error.message : String(error);
    throw refusal(file, `The plug-in failed to load. ${cause.replace(DATA_URL, (url) => linker.nameOf(url))}`);
  }
}

class Linker {
  private readonly names = new Map<string, string>();

  nameOf(url: string): string {
    return this.names.get(url) ?? 'a plug-in';
  }

  /** `importers` are the real paths of the files through which this one was reached. */
  link(file: string, importers: readonly string[]): LinkedModule {
    const { path, source } = read(file);
    if (importers.includes(path)) throw refusal(file, "A plug-in's files may not import each other in a circle.");

    const hash = createHash('sha256').update(source);
    let [linked, copied] = ['', 0];
    for (const specifier of importsOf(file, source)) {
      const imported = this.resolve(specifier, path, importers);
      hash.update(imported.hash);
      linked += source.slice(copied, specifier.start) + JSON.stringify(imported.url);
      copied = specifier.end;
    }
    return { url: this.urlOf(file, linked + source.slice(copied)), hash: hash.digest('hex') };
  }

  private resolve({ value, loc }: Literal, importer: string, importers: readonly string[]): LinkedModule {
    const name = String(value);
    if (isBuiltin(name)) return { url: name.replace(/^(node:)?/, 'node:'), hash: '' };
    if (/^\.\.?\//.test(name)) return this.link(join(dirname(importer), name), [...importers, importer]);
    if (name === 'tailrun') {
      const names = Object.keys(library).join(', ');
      return {
        url: this.urlOf(name, `export const { ${names} } = globalThis[Symbol.for('${LIBRARY_KEY}')];`),
        hash: '',
      };
    }
    const message =
      `A plug-in may import tailrun, Node's own modules and files by relative path, but not ${JSON.stringify(name)}, ` +
      'which its hash would not cover. Bundle it first: npx esbuild FILE --bundle --format=esm --external:tailrun';
    throw refusal(importer, message, loc?.start);
  }

  private urlOf(name: string, source: string): string {
    const named = `${source}\n//# sourceURL=${encodeURI(name)}`;
    const url = `data:text/javascript;base64,${Buffer.from(named).toString('base64')}`;
    this.names.set(url, name);
    return url;
  }
}

function read(file: string): { path: string; source: string } {
  // Neither a byte-order mark nor a checkout's line endings may change the hash.
  const source = readPluginFile(file)
    .toString()
    .replace(/^\ufeff/, '')
    .replace(/\r\n/g, '\n');
  return { path: realpathSync(file), source };
}

function importsOf(file: string, source: string): Literal[] {
  try {
    const { body } = parse(source, { ecmaVersion: 'latest', sourceType: 'module', locations: true });
    return body.flatMap((statement) => ('source' in statement && statement.source ? [statement.source] : []));
  } catch (error) {
    const { message, loc } = error as SyntaxError & { loc?: Position };
    const advice = /\.[cm]?ts$/.test(file) ? ' Compile TypeScript first.' : '';
    throw refusal(
      file,
      `The plug-in is not a JavaScript module: ${message.replace(/ \(\d+:\d+\)$/, '')}.${advice}`,
      loc,
    );
  }
}

function refusal(file: string, message: string, at?: Position): InvalidInput {
  return new InvalidInput([{ file, message, ...(at && { line: at.line, column: at.column + 1 }) }]);
}
