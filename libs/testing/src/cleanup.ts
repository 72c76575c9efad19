import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const cleanups = new Set<() => void>();

function cleanUp(): void {
  for (const cleanup of [...cleanups].reverse()) cleanup();
  cleanups.clear();
}

/** A net under tests that fail before they have tidied up. Returns the function that withdraws `cleanup`. */
export function atExit(cleanup: () => void): () => void {
  if (!process.listeners('exit').includes(cleanUp)) {
    process.on('exit', cleanUp);
    // Vitest ends its workers by signal, which skips `exit` handlers.
    process.once('SIGTERM', () => process.exit(143));
    process.once('SIGINT', () => process.exit(130));
  }
  cleanups.add(cleanup);
  return () => cleanups.delete(cleanup);
}

export function removeFolder(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}

/** An empty folder that only its owner can enter, removed when this process ends. */
export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'tailrun-test-'));
  atExit(() => removeFolder(folder));
  return folder;
}
