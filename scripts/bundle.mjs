// Bundles the workspace's projects into dist/. Runtime dependencies stay outside; all else is inlined.
import { readFileSync } from 'node:fs';
import { build } from 'esbuild';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

await build({
  entryPoints: {
    tailrun: 'apps/cli/src/main.ts',
    compute: 'apps/worker/src/compute/compute.ts',
    index: 'libs/pricing/src/library.ts',
    'postgres-watchdog': 'apps/cli/src/local/watchdog.ts',
  },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  keepNames: true,
  external: Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }),
  logLevel: 'warning',
});
