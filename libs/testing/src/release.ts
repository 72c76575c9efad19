import { execFileSync, spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { temporaryFolder } from './cleanup';

const ROOT = fileURLToPath(new URL('../../..', import.meta.url));

/** The commit of 1.0.0. */
export const FIRST_RELEASE = '5c38396';

/** False in a shallow clone, or in a copy of the source without its history. */
export function hasCommit(commit: string): boolean {
  return spawnSync('git', ['cat-file', '-e', `${commit}^{commit}`], { cwd: ROOT }).status === 0;
}

/** Builds a commit's command and library against today's dependencies, with no dashboard. Gives its `dist` folder. */
export function buildCommit(commit: string): string {
  const cwd = temporaryFolder();
  execFileSync('git', ['archive', '--output', join(cwd, 'source.tar'), commit], { cwd: ROOT });
  execFileSync('tar', ['-xf', 'source.tar'], { cwd });
  symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'), 'junction');
  for (const script of ['libs/kernels/build.mjs', 'scripts/bundle.mjs']) {
    execFileSync(process.execPath, [script], { cwd });
  }
  return join(cwd, 'dist');
}
