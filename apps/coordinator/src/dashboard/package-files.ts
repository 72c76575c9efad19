import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ServiceUnavailableException } from '@nestjs/common';

/** A path in the package, whether this code runs from dist/ or from its source. */
export function packagePath(path: string): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json')) && folder !== dirname(folder)) folder = dirname(folder);
  return join(folder, path);
}

/** A file that the build of apps/web makes. */
export function readBuilt(path: string): Promise<string> {
  return readFile(packagePath(`dist/${path}`), 'utf8').catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error;
    throw new ServiceUnavailableException('The dashboard has not been built. Run: npm run build');
  });
}
