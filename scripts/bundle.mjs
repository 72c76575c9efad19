// Bundles the workspace's projects into dist/. Runtime dependencies stay outside; all else is inlined.
// Nest and Fastify are inlined because they bring in three packages whose latest versions ask for Node 22. The
// `overrides` in package.json hold those back, and npm would ignore overrides when a user installs tailrun.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

/** Nest loads these only for features that tailrun does not use. */
const OPTIONAL_PEERS = [
  ...['@nestjs/microservices', '@nestjs/websockets', '@nestjs/platform-express'],
  ...['@fastify/multipart', 'class-transformer', 'class-validator'],
];

// Chunks are named by their content, so those of an earlier build would pile up and be packed.
mkdirSync('dist', { recursive: true });
for (const file of readdirSync('dist').filter((name) => name.endsWith('.js'))) rmSync(`dist/${file}`);

const { metafile } = await build({
  entryPoints: {
    tailrun: 'apps/cli/src/main.ts',
    compute: 'libs/compute/src/compute.ts',
    index: 'libs/pricing/src/library.ts',
    'postgres-watchdog': 'apps/cli/src/local/watchdog.ts',
  },
  // One flat folder: the programs that the command spawns are found beside whichever chunk spawns them.
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  keepNames: true,
  // Inlined CommonJS packages call `require` for Node's own modules, which an ES module lacks.
  banner: { js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);" },
  external: [...Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }), ...OPTIONAL_PEERS],
  metafile: true,
  logLevel: 'warning',
});

writeFileSync('dist/LICENSES.txt', licencesOf(Object.keys(metafile.inputs)));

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
