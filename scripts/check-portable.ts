// Checks the golden hashes on other Node versions and, under emulation, on arm64. It needs x64 Linux, and on Debian:
//   apt-get install qemu-user-static libc6-arm64-cross libstdc++6-arm64-cross
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from '@tailrun/testing';
import { build } from 'esbuild';
import { fetchNode, OLDEST_NODES } from './node-builds';

const GOLDEN = 'libs/pricing/test/golden';
const EMULATOR = 'qemu-aarch64-static';
const ARM64_ROOT = '/usr/aarch64-linux-gnu';
const PLATFORMS = [
  ...OLDEST_NODES.map((version) => ({ arch: 'x64', version })),
  { arch: 'x64', version: '24.23.0' },
  { arch: 'arm64', version: '20.19.0' },
  { arch: 'arm64', version: '24.23.0' },
];

interface Golden {
  engine: string;
  hashes: Record<string, string>;
}

function missingTool(): string | undefined {
  if (process.platform !== 'linux' || process.arch !== 'x64') return 'This check runs on x64 Linux.';
  const ready = spawnSync(EMULATOR, ['--version']).status === 0 && existsSync(`${ARM64_ROOT}/lib/libstdc++.so.6`);
  return ready ? undefined : 'Run: sudo apt-get install qemu-user-static libc6-arm64-cross libstdc++6-arm64-cross';
}

function differences(expected: Golden, found: Golden): string[] {
  const names = Object.keys({ ...expected.hashes, ...found.hashes });
  const changed = names.filter((name) => expected.hashes[name] !== found.hashes[name]);
  return expected.engine === found.engine ? changed : ['the engine version', ...changed];
}

const missing = missingTool();
if (missing) {
  console.error(missing);
  process.exit(2);
}

const folder = temporaryFolder();
const program = join(folder, 'print.mjs');
await build({
  entryPoints: [`${GOLDEN}/print.ts`],
  outfile: program,
  bundle: true,
  format: 'esm',
  platform: 'node',
  banner: { js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);" },
});
const expected = JSON.parse(readFileSync(`${GOLDEN}/hashes.json`, 'utf8')) as Golden;

for (const { arch, version } of PLATFORMS) {
  const node = [...(arch === 'arm64' ? [EMULATOR, '-L', ARM64_ROOT] : []), await fetchNode(arch, version, folder)];
  const run = (...args: string[]): string => execFileSync(node[0], [...node.slice(1), ...args], { encoding: 'utf8' });
  const platform = run('-p', '`Node ${process.versions.node} on ${process.arch}`').trim();
  const changed = differences(expected, JSON.parse(run(program)) as Golden);
  if (changed.length > 0) process.exitCode = 1;
  const count = Object.keys(expected.hashes).length;
  console.log(`${platform}: ${changed.length > 0 ? `differs in ${changed.join('; ')}` : `all ${count} hashes match`}`);
}
