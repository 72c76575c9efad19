import { readFileSync } from 'node:fs';

/** A file of /proc or /sys. It is '' on a system that has none, or for a process that has just gone. */
export function readSystemFile(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}
