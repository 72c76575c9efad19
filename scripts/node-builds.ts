import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

const { engines } = JSON.parse(readFileSync('package.json', 'utf8')) as { engines: { node: string } };

/** The lines that the open end of `engines` admits, of those released so far. */
const LATER_LINES = ['25.0.0', '26.0.0'];

/** The oldest version of each line of Node that `engines` admits. */
export const OLDEST_NODES = [...(engines.node.match(/\d+\.\d+\.\d+/g) ?? []), ...LATER_LINES];

/** Node's builds are npm packages. They are unpacked and not installed, since npm refuses one for another processor. */
export async function fetchNode(arch: string, version: string, folder: string): Promise<string> {
  const run = promisify(execFile);
  const cwd = join(folder, `node-${arch}-${version}`);
  mkdirSync(cwd);
  const { stdout } = await run('npm', ['pack', '--silent', '--prefer-offline', `node-linux-${arch}@${version}`], {
    cwd,
  });
  await run('tar', ['-xzf', stdout.trim(), 'package/bin/node'], { cwd });
  return join(cwd, 'package/bin/node');
}
