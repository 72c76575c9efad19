// What Node is started on. It loads a program's chunks as CommonJS, since Node 20 can keep no compiled ES module.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { compile, saveCode } from './code-cache';

// The build fills these in for each program.
declare const FIRST_CHUNK: string;
declare const SAVES_AT_ONCE: boolean;

const nodeRequire = createRequire(import.meta.url);
const chunks = new Map<string, { exports: object }>();

function isChunk(specifier: string): boolean {
  return specifier.startsWith('./') && specifier.endsWith('.js');
}

function loadChunk(specifier: string): object {
  const known = chunks.get(specifier);
  if (known) return known.exports;
  const url = new URL(specifier, import.meta.url);
  const module = { exports: {} };
  chunks.set(specifier, module);
  try {
    // The build has made each chunk a function of these.
    compile(fileURLToPath(url), readFileSync(url)).runInThisContext()(module, requireModule, importModule, url.href);
  } catch (error) {
    chunks.delete(specifier);
    throw error;
  }
  return module.exports;
}

const requireModule = Object.assign(
  (specifier: string): unknown => (isChunk(specifier) ? loadChunk(specifier) : nodeRequire(specifier)),
  { resolve: nodeRequire.resolve },
);

async function importModule(specifier: string): Promise<unknown> {
  return isChunk(specifier) ? loadChunk(specifier) : import(specifier);
}

loadChunk(FIRST_CHUNK);
if (SAVES_AT_ONCE) saveCode();
