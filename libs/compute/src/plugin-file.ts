import { readFileSync } from 'node:fs';
import { InvalidInput } from '@tailrun/experiment';

/** Throws InvalidInput with the cause in plain words. */
export function readPluginFile(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const causes: Record<string, string> = { ENOENT: 'there is no such file', EISDIR: 'it is a folder' };
    throw new InvalidInput([{ file, message: `Cannot read the plug-in: ${causes[code ?? ''] ?? message}.` }]);
  }
}
