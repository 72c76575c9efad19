// npm run bench -- [suite…] [--quick]
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { missedTargets } from './harness/report';
import type { Suite } from './harness/suite';

/** Loaded on demand, so that one suite's dependencies never weigh on another's figures. */
const suites: Record<string, () => Promise<{ run: Suite }>> = {
  peers: () => import('./suites/peers'),
  auto: () => import('./suites/auto'),
  calibrated: () => import('./suites/calibrated'),
  'finite-differences': () => import('./suites/finite-differences'),
  hard: () => import('./suites/hard'),
  trades: () => import('./suites/trades'),
  volatility: () => import('./suites/volatility'),
  generated: () => import('./suites/generated'),
  greeks: () => import('./suites/greeks'),
  risk: () => import('./suites/risk'),
  subset: () => import('./suites/subset'),
  history: () => import('./suites/history'),
  book: () => import('./suites/book'),
  dashboard: () => import('./suites/dashboard'),
  plugins: () => import('./suites/plugins'),
  'own-methods': () => import('./suites/own-methods'),
  rainbow: () => import('./suites/rainbow'),
  tolerance: () => import('./suites/tolerance'),
  complexity: () => import('./suites/complexity'),
  tuned: () => import('./suites/tuned'),
  splitting: () => import('./suites/splitting'),
  throughput: () => import('./suites/throughput'),
  fairness: () => import('./suites/fairness'),
  responsiveness: () => import('./suites/responsiveness'),
  startup: () => import('./suites/startup'),
  million: () => import('./suites/million'),
  'ten-million': () => import('./suites/ten-million'),
  sharing: () => import('./suites/sharing'),
  nodes: () => import('./suites/nodes'),
};

function refuse(problem: string): never {
  console.error(`${problem}\nUsage: npm run bench -- [${Object.keys(suites).join('|')}]… [--quick]`);
  process.exit(2);
}

function readArguments(): { names: string[]; quick: boolean } {
  try {
    const { values, positionals } = parseArgs({ allowPositionals: true, options: { quick: { type: 'boolean' } } });
    return { names: positionals.length > 0 ? positionals : Object.keys(suites), quick: values.quick ?? false };
  } catch (error) {
    return refuse((error as Error).message);
  }
}

const { names, quick } = readArguments();
const unknown = names.find((name) => !Object.hasOwn(suites, name));
if (unknown !== undefined) refuse(`There is no suite "${unknown}".`);

console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, ${process.arch}, Node ${process.versions.node}`);
if (quick) console.log('A quick run: sizes are reduced, so the figures are rough.');

const failedSuites: string[] = [];
for (const name of names) {
  console.log(`\n## ${name}`);
  try {
    const { run } = await suites[name]();
    await run({ quick });
  } catch (error) {
    console.error(error);
    failedSuites.push(name);
  }
}

if (missedTargets.length > 0) console.log(`\nMissed:\n${missedTargets.map((name) => `- ${name}`).join('\n')}`);
if (failedSuites.length > 0) console.error(`\nFailed to run: ${failedSuites.join(', ')}`);
if (failedSuites.length > 0 || (missedTargets.length > 0 && !quick)) process.exitCode = 1;
// A simulated worker that was slow to disconnect would go on calling its servers, which have stopped.
process.exit();
