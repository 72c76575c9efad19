// Bundles the workspace's projects into dist/. Packages are inlined, since Node takes seconds to find and compile their
// thousands of files one by one. That also keeps the `overrides` in package.json, which hold back three packages that
// now ask for Node 22, and which npm would ignore when a user installs tailrun.
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { build, transform } from 'esbuild';
import { trimPackages } from './trim-packages.mjs';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

/** Nest, TypeORM and pg load these only for features that tailrun does not use. */
const OPTIONAL_PEERS = [
  ...['@nestjs/microservices', '@nestjs/websockets', '@nestjs/platform-express'],
  ...['@fastify/multipart', 'class-transformer', 'class-validator', 'pg-native'],
];
const INSTALLED = Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies });

/** Inlined CommonJS packages call `require` for Node's own modules, which an ES module lacks. */
const REQUIRE = "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);";

// One flat folder: the programs that the command spawns are found beside whichever chunk spawns them.
const COMMON = { outdir: 'dist', bundle: true, format: 'esm', platform: 'node', target: 'node20' };
const inputs = new Set();

// Chunks are named by their content, so those of an earlier build would pile up and be packed.
mkdirSync('dist', { recursive: true });
for (const file of readdirSync('dist').filter((name) => name.endsWith('.js'))) rmSync(`dist/${file}`);

await Promise.all([
  bundle({ entryPoints: { index: 'libs/pricing/src/library.ts' }, external: INSTALLED, banner: { js: REQUIRE } }),
  bundleProgram('tailrun', 'apps/cli/src/main.ts'),
  // A compute process is ended by SIGKILL, often before it would have saved its bytecode.
  bundleProgram('compute', 'libs/compute/src/compute.ts', { savesAtOnce: true }),
  bundleProgram('postgres-watchdog', 'apps/cli/src/local/watchdog.ts'),
]);
chmodSync('dist/tailrun.js', 0o755);
writeFileSync('dist/LICENSES.txt', licencesOf([...inputs]));

async function bundle(options) {
  const result = await build({ ...COMMON, keepNames: true, metafile: true, logLevel: 'warning', ...options });
  for (const file of Object.keys(result.metafile.inputs)) inputs.add(file);
  return result;
}

/** Writes a program's chunks, each loaded when it is needed, and as `name`.js the loader that starts on the first. */
async function bundleProgram(name, source, { savesAtOnce = false } = {}) {
  const { outputFiles, metafile } = await bundle({
    entryPoints: { [name]: source },
    entryNames: '[name]-[hash]',
    splitting: true,
    // Only the library shares zod with its user.
    external: [...INSTALLED.filter((name) => name !== 'zod'), ...OPTIONAL_PEERS],
    // A package's ES modules can be shaken, and it must not come in both forms.
    mainFields: ['module', 'main'],
    plugins: [trimPackages],
    write: false,
  });
  await Promise.all(outputFiles.map(async ({ path, text }) => writeFileSync(path, await asFunction(text))));

  const [firstChunk] = Object.entries(metafile.outputs).find(([, { entryPoint }]) => entryPoint === source);
  await bundle({
    entryPoints: { [name]: 'apps/cli/src/boot/main.ts' },
    define: {
      FIRST_CHUNK: JSON.stringify(`./${basename(firstChunk)}`),
      SAVES_AT_ONCE: String(savesAtOnce),
      'import.meta.url': 'moduleUrl',
    },
    // An ES module's import of one of Node's own runs all of its getters, and so loads much that is not needed.
    format: 'iife',
    banner: {
      js: `#!/usr/bin/env node
const moduleUrl = import.meta.url;
${REQUIRE}`,
    },
  });
}

/** A chunk as apps/cli/src/boot/main.ts calls it. esbuild splits only ES modules, so they are converted afterwards. */
async function asFunction(chunk) {
  const { code } = await transform(chunk, {
    format: 'cjs',
    target: 'node20',
    define: { 'import.meta.url': 'moduleUrl' },
  });
  const body = code
    .replace(/(?<![\w$.])import\(/g, 'importModule(')
    // One wider character, in a comment or a pattern, would double the memory that V8 holds the whole source in.
    .replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return `(function (module, require, importModule, moduleUrl) { 'use strict';\n${body}})`;
}

/** The licences of the packages that these files belong to. Packages with the same text share one copy of it. */
function licencesOf(files) {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const packagesByText = new Map();
  for (const folder of [...folders].sort()) {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const notices = readdirSync(folder).filter((file) => /^(licen[sc]e|notice)/i.test(file));
    const text = notices.map((file) => readFileSync(`${folder}/${file}`, 'utf8')).join('\n');
    packagesByText.set(text, [...(packagesByText.get(text) ?? []), `${name} ${version} (${license})`]);
  }
  return [...packagesByText].map(([text, packages]) => `${packages.join('\n')}\n\n${text}`).join('\n\n');
}
