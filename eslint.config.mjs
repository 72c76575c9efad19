import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig } from 'eslint/config';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import typescript from 'typescript-eslint';

/** What each project may import. Imports point one way, from the apps down to the kernels. Only the command imports apps. */
const layers = {
  kernels: [],
  documents: [],
  embedded: [],
  migrations: [],
  postgres: [],
  pricing: ['kernels'],
  experiment: ['kernels', 'pricing', 'documents'],
  client: ['documents'],
  views: ['documents'],
  queue: ['documents', 'postgres'],
  store: ['pricing', 'documents', 'experiment', 'migrations', 'postgres'],
  service: ['experiment', 'postgres', 'store', 'queue'],
  compute: ['pricing', 'documents', 'experiment', 'service'],
  testing: ['kernels', 'pricing', 'documents', 'experiment', 'client', 'embedded'],
  web: ['documents', 'client', 'views'],
  worker: ['pricing', 'documents', 'experiment', 'postgres', 'store', 'queue', 'service', 'compute'],
  coordinator: ['pricing', 'documents', 'experiment', 'postgres', 'store', 'queue', 'service', 'compute'],
  cli: [
    'pricing',
    'documents',
    'experiment',
    'client',
    'views',
    'embedded',
    'service',
    'compute',
    'coordinator',
    'worker',
  ],
};

const depConstraints = [
  ...Object.entries(layers).map(([layer, below]) => ({
    sourceTag: `layer:${layer}`,
    onlyDependOnLibsWithTags: below.map((name) => `layer:${name}`),
  })),
  { sourceTag: 'layer:outside', onlyDependOnLibsWithTags: ['*'] },
];

const PRICING = join(import.meta.dirname, 'libs/pricing/src');

/** The parts of the pricing library, with its folders as docs/architecture.md lists them. Each imports from above. */
const pricingRows = [
  ['calendar.ts', 'engine.ts', 'errors.ts', 'limits.ts', 'vectors.ts', 'warning.ts'],
  ['student.ts'],
  ['outputs.ts'],
  ['fields.ts', 'read-fields.ts'],
  ['problem'],
  ['capabilities'],
  ['models', 'contracts'],
  ['sampling'],
  ['importance', 'multilevel'],
  ['risk', 'greeks'],
  ['estimators'],
  ['plugins'],
  ['point'],
  ['references'],
  ['estimate.ts'],
  ['library.ts', 'program.ts'],
  ['index.ts'],
];

// From the disk, so that a part with no row is held too: it may import no other, and none may import it.
const pricingZones = readdirSync(PRICING).map((part) => {
  const row = pricingRows.findIndex((parts) => parts.includes(part));
  return {
    target: join(PRICING, part),
    from: PRICING,
    except: [part, ...pricingRows.slice(0, Math.max(row, 0)).flat()],
    message: `${part} may import only from the rows above its own in pricingRows, in eslint.config.mjs.`,
  };
});

const extensions = ['.ts', '.tsx', '.mjs', '.js'];
const resolver = createNodeResolver({
  extensions,
  tsconfig: { configFile: join(import.meta.dirname, 'tsconfig.base.json') },
});

const inlineImportType = {
  selector: 'TSImportType[qualifier]',
  message: 'Write `import type`, so that the rules on imports see it.',
};

const unportable = 'differs between processors or Node versions. Use the portable functions of @tailrun/kernels.';
const unportableMath =
  'exp expm1 log log1p log2 log10 pow cbrt hypot sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh random';

export default defineConfig(
  { ignores: ['**/dist', '**/generated', '.nx', 'e2e/released-types/*.d.ts'] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    plugins: { 'import-x': importX },
    settings: { 'import-x/extensions': extensions, 'import-x/resolver-next': [resolver] },
    rules: {
      'import-x/no-cycle': ['error', { includeTypes: true, ignoreExternal: true }],
      'import-x/no-restricted-paths': ['error', { zones: pricingZones }],
      'no-restricted-syntax': ['error', inlineImportType],
      // TypeScript knows the globals, and Nest modules are empty decorated classes.
      'no-undef': 'off',
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
      eqeqeq: 'error',
    },
  },
  {
    files: ['{apps,libs}/*/src/**/*.{ts,tsx}', '{bench,migrations,scripts}/**/*.ts'],
    plugins: { '@nx': nx },
    rules: {
      '@nx/enforce-module-boundaries': [
        'error',
        { depConstraints, checkDynamicDependenciesExceptions: ['@tailrun/*'] },
      ],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    // Everything that an estimate depends on must give the same bits on every machine.
    files: ['libs/{kernels,pricing,experiment}/src/**/*.ts'],
    rules: {
      'no-restricted-properties': [
        'error',
        ...unportableMath.split(' ').map((property) => ({ object: 'Math', property, message: `It ${unportable}` })),
      ],
      'no-restricted-syntax': [
        'error',
        inlineImportType,
        { selector: '[operator=/^\\*\\*=?$/]', message: `** ${unportable}` },
      ],
    },
  },
  {
    // AssemblyScript has 64-bit integer literals.
    files: ['libs/kernels/assembly/**/*.ts'],
    rules: { 'no-loss-of-precision': 'off' },
  },
  {
    files: ['**/test/**', 'e2e/**'],
    rules: { '@typescript-eslint/no-non-null-assertion': 'off' },
  },
);
