// Installs the workspace's packages unless they are there, so that a fresh clone needs only Node and npm.
// It runs before anything is installed, and so imports nothing but Node itself.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));
const { dependencies, devDependencies } = readJson('package.json');

function isInstalled([name, version]) {
  const manifest = `node_modules/${name}/package.json`;
  return existsSync(manifest) && readJson(manifest).version === version;
}

if (!Object.entries({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  // An outer `npm install --global` hands its settings down, and they would send this install elsewhere.
  const outerSetting = /^npm_config_(global|location|prefix|local_prefix|install_links|dry_run|omit|production)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !outerSetting.test(name)));
  // No package needs its install script, and ours would only lead back here.
  const command = `npm ${existsSync('node_modules') ? 'install' : 'ci'} --include=dev --ignore-scripts --no-audit`;
  console.error(`Installing packages: ${command}`);
  // Its output goes to stderr, since `npm pack --json` and the like own stdout.
  process.exit(spawnSync(command, { shell: true, env, stdio: ['ignore', 2, 2] }).status ?? 1);
}
