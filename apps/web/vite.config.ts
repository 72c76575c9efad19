import { fileURLToPath } from 'node:url';
import { defineConfig, type BuildEnvironmentOptions } from 'vite';
import tsconfig from '../../tsconfig.base.json' with { type: 'json' };

const inWorkspace = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

const dashboard: BuildEnvironmentOptions = {
  outDir: inWorkspace('dist/dashboard'),
  // The content security policy allows no data: address.
  assetsInlineLimit: 0,
  license: { fileName: 'licenses.md' },
};

/** One script and one style sheet with its fonts inside, which the coordinator writes into each report. */
const report: BuildEnvironmentOptions = {
  outDir: inWorkspace('dist/report'),
  lib: {
    entry: 'src/report/main.tsx',
    formats: ['iife'],
    name: 'report',
    fileName: () => 'report.js',
    cssFileName: 'report',
  },
};

export default defineConfig(({ command, mode }) => ({
  logLevel: command === 'build' ? 'warn' : 'info',
  resolve: {
    alias: {
      ...Object.fromEntries(
        Object.entries(tsconfig.compilerOptions.paths).map(([name, [path]]) => [name, inWorkspace(path)]),
      ),
      'csv-stringify/sync': 'csv-stringify/browser/esm/sync',
    },
  },
  // Vite leaves this alone in a library, which the report is to it.
  define: mode === 'report' ? { 'process.env.NODE_ENV': '"production"' } : {},
  build: {
    ...(mode === 'report' ? report : dashboard),
    emptyOutDir: true,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1000,
    // The pages use the documents' types and not their schemas, so this leaves zod out.
    rolldownOptions: {
      // React's "use client" means nothing without server components.
      checks: { moduleLevelDirective: false },
      treeshake: { moduleSideEffects: (id) => !/libs[\\/]documents|[\\/]zod[\\/]/.test(id) },
    },
  },
  server: { proxy: { '/api': { target: 'http://127.0.0.1:7600', changeOrigin: false } } },
}));
