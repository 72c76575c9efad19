// Compiles the AssemblyScript kernels into a TypeScript module, so that bundles need no separate .wasm file.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import asc from 'assemblyscript/asc';

const root = import.meta.dirname;
const options = '--runtime stub --enable simd --optimizeLevel 3 --shrinkLevel 0 --noAssert --use abort= --debug';

let binary;
const { error, stderr } = await asc.main(
  ['assembly/index.ts', '--baseDir', root, '-o', 'k.wasm', ...options.split(' ')],
  {
    writeFile: (_name, contents) => void (binary = contents),
  },
);
if (error) {
  console.error(stderr.toString());
  process.exit(1);
}

mkdirSync(join(root, 'generated'), { recursive: true });
writeFileSync(
  join(root, 'generated/wasm.ts'),
  `export const wasmBase64: string = '${Buffer.from(binary).toString('base64')}';\n`,
);
