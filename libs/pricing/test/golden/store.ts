import { readFileSync, writeFileSync } from 'node:fs';
import { ENGINE_RELEASES } from '@tailrun/pricing';

/** Writes the hashes to the file and returns the names of those that changed. A released engine's may only be added to. */
export function storeHashes(file, found) {
  const stored = JSON.parse(readFileSync(file, 'utf8'));
  const changed = Object.keys(stored.hashes).filter((name) => found.hashes[name] !== stored.hashes[name]);
  const release = ENGINE_RELEASES[found.engine];
  if (release && (changed.length > 0 || stored.engine !== found.engine)) {
    throw new Error(
      `Engine ${found.engine} was released in ${release}, so its hashes cannot change. ` +
        `Restore these bits, or raise ENGINE_VERSION:\n${changed.join('\n')}`,
    );
  }
  writeFileSync(file, `${JSON.stringify(found, null, 2)}\n`);
  return changed;
}
