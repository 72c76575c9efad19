// Bundles the workspace's projects into dist/. Runtime dependencies stay outside; all else is inlined.
import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

// Chunks are named by their content, so those of an earlier build would pile up and be packed.
mkdirSync('dist', { recursive: true });
for (const file of readdirSync('dist').filter((name) => name.endsWith('.js'))) rmSync(`dist/${file}`);

await build({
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
  external: Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }),
  logLevel: 'warning',
});
