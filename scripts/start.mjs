// The first thing that a newcomer runs: it builds, prices a small example, and says what to try next.
import { spawnSync } from 'node:child_process';

const TAILRUN = 'node dist/tailrun.js';

function run(command, stdio) {
  const { status, stdout, stderr } = spawnSync(command, { shell: true, stdio, encoding: 'utf8' });
  if (status === 0) return;
  process.stderr.write((stdout ?? '') + (stderr ?? ''));
  process.exit(status ?? 1);
}

console.error('Building…');
run('npm run build', 'pipe');

console.error('\n$ tailrun run examples/quickstart.yaml');
run(`${TAILRUN} run examples/quickstart.yaml`, 'inherit');

console.error(`
What to try next:
  ${TAILRUN} serve                 the dashboard, at http://127.0.0.1:7600
  ${TAILRUN} compare quickstart    how much faster than plain Monte Carlo
  ${TAILRUN} run examples/quickstart.yaml --set model.volatility=15%
  ${TAILRUN} --help

"npm link" puts it on your PATH as tailrun. examples/ has more experiments.`);
