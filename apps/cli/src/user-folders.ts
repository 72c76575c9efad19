/** Where this system keeps a user's files for tailrun. Undefined for a user with neither HOME nor a passwd entry. */
export function userFolders(): { data: string; cache: string } | undefined {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- for such a user, it throws when it is loaded
    const { default: envPaths }: typeof import('env-paths') = require('env-paths');
    return envPaths('tailrun', { suffix: '' });
  } catch {
    return undefined;
  }
}
