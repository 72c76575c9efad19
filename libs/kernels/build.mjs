// Compiles the AssemblyScript kernels and writes their typed wrappers, so that a new kernel is one new function.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import asc from 'assemblyscript/asc';

const root = import.meta.dirname;

// Shared memory grows without detaching the typed arrays that view it. No second thread uses it.
const options = `--runtime stub --enable simd,threads --sharedMemory --maximumMemory 32768
  --optimizeLevel 3 --shrinkLevel 0 --noAssert --use abort=`.split(/\s+/);

/** Inlines every function that returns lanes. The decorator is added here since it is not valid TypeScript. */
function readSource(name, folder) {
  const path = resolve(folder, name);
  if (!existsSync(path)) return null;
  return readFileSync(path, 'utf8').replace(/^(export )?function \w+\([^)]*\): v128/gm, '@inline $&');
}

async function compile() {
  let binary;
  const { error, stderr } = await asc.main(['assembly/index.ts', '--baseDir', root, '-o', 'kernels.wasm', ...options], {
    readFile: readSource,
    writeFile: (_name, contents) => void (binary = contents),
  });
  if (error) {
    console.error(stderr.toString());
    process.exit(1);
  }
  return binary;
}

const viewTypes = { Column: 'Float64Array', Indices: 'Int32Array' };

/** A wrapper takes typed arrays where its kernel takes addresses. */
function wrapper([, comment = '', name, parameterList, result]) {
  const parameters = [...parameterList.matchAll(/(\w+): (\w+)/g)].map(([, id, type]) => ({
    id,
    view: viewTypes[type],
  }));
  const declared = parameters.map(({ id, view }) => `${id}: ${view ?? 'number'}`).join(', ');
  const passed = parameters.map(({ id, view }) => (view ? `${id}.byteOffset` : id)).join(', ');
  const [type, keyword] = result === 'void' ? ['void', ''] : ['number', 'return '];
  return `const ${name}Kernel = kernels.${name};
${comment}export function ${name}(${declared}): ${type} {\n  ${keyword}${name}Kernel(${passed});\n}\n`;
}

function wrappers() {
  const read = (module) => readFileSync(join(root, 'assembly', `${module}.ts`), 'utf8');
  const modules = [...read('index').matchAll(/from '\.\/(.+)'/g)].map(([, module]) => read(module));
  const kernel = /(\/\*\*(?:(?!\*\/)[^])*\*\/\n)?export function (\w+)\(([^)]*)\): (\w+)/g;
  return modules.flatMap((source) => [...source.matchAll(kernel)].map(wrapper));
}

const base64 = Buffer.from(await compile()).toString('base64');
mkdirSync(join(root, 'generated'), { recursive: true });
writeFileSync(join(root, 'generated/wasm.ts'), `export const wasmBase64: string = '${base64}';\n`);
writeFileSync(
  join(root, 'generated/kernels.ts'),
  [`import { kernels } from '../src/instance';\n`, ...wrappers()].join('\n'),
);
