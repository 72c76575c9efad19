// Keeps out of the programs what packages load at every start, and tailrun never uses. It saves only time: should an
// upgrade move one of these files, the package is bundled as it is.
import { readFile } from 'node:fs/promises';

const TRIMS = [
  // TypeORM's drivers for the other databases. Only its DriverFactory names them.
  [/typeorm[\\/]driver[\\/][\w-]+[\\/]\w+Driver\.js$/, (code, path) => (/[\\/]PostgresDriver/.test(path) ? code : '')],
  // zod's messages in other languages.
  [/zod[\\/]v4[\\/]locales[\\/]index\.js$/, () => "export { default as en } from './en.js';"],
  // Nest's console logger, which tailrun replaces, lists Headers and FormData. Naming them makes Node load all of fetch.
  [
    /@nestjs[\\/]common[\\/].*redact[^\\/]*\.js$/,
    (code) => code.replace(/const ENTRY_LIST_TYPES = (\[[^\]]*\]);([^]*?)ENTRY_LIST_TYPES/, '$2$1'),
  ],
];

export const trimPackages = {
  name: 'trim-packages',
  setup(build) {
    for (const [filter, trim] of TRIMS) {
      build.onLoad({ filter }, async ({ path }) => ({ contents: trim(await readFile(path, 'utf8'), path) }));
    }
  },
};
