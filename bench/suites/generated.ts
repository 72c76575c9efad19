// `auto` on random payoffs with known prices, whose seeds the tests do not use. It takes every core.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { temporaryFolder } from '@tailrun/testing';
import { build } from 'esbuild';
import type { Verdict } from '../harness/price-generated';
import { printTable, printTargets } from '../harness/report';
import { workspaceRoot, type SuiteOptions } from '../harness/suite';
import { percentile } from '../harness/timing';

const FIRST_SEED = 20_000;

/** Bundled, since a plug-in's small functions run far slower under a loader that names each of them. */
async function bundledProgram(): Promise<string> {
  const outfile = join(temporaryFolder(), 'price-generated.mjs');
  await build({
    entryPoints: [join(workspaceRoot, 'bench/harness/price-generated.ts')],
    alias: { '@tailrun/testing': join(workspaceRoot, 'libs/testing/src/known-payoffs.ts') },
    banner: { js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);" },
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
  });
  return outfile;
}

async function priceAll(payoffs: number, runs: number): Promise<Verdict[]> {
  const program = await bundledProgram();
  const verdicts: Verdict[] = [];
  let sent = 0;
  const work = async (): Promise<void> => {
    const child = fork(program, { execArgv: ['--max-semi-space-size=64'] });
    const failure = once(child, 'exit').then(() => undefined);
    while (sent < payoffs) {
      const seed = FIRST_SEED + sent++;
      child.send({ seed, runs });
      const answer = await Promise.race([once(child, 'message'), failure]);
      if (!answer) throw new Error(`The payoff of seed ${seed} ended its process.`);
      verdicts.push(answer[0] as Verdict);
      console.error(`${verdicts.length} of ${payoffs}: ${JSON.stringify(answer[0])}`);
    }
    child.disconnect();
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return verdicts;
}

function percentOf(verdicts: Verdict[], part: (one: Verdict) => number, whole: (one: Verdict) => number): number {
  const total = (count: (one: Verdict) => number): number => verdicts.reduce((sum, one) => sum + count(one), 0);
  return (100 * total(part)) / total(whole);
}

const coverageOf = (verdicts: Verdict[]): number =>
  percentOf(
    verdicts,
    (one) => one.holding,
    (one) => one.unwarned,
  );
const warnedOf = (verdicts: Verdict[]): number =>
  percentOf(
    verdicts,
    (one) => one.runs - one.unwarned,
    (one) => one.runs,
  );

function rowOf(shape: string, verdicts: Verdict[]): (string | number)[] {
  const [cvs, seconds] = [verdicts.map(({ cv }) => 100 * cv), verdicts.map(({ cpuSeconds }) => cpuSeconds)];
  const largestZ = Math.max(...verdicts.map(({ z }) => Math.abs(z)));
  return [
    shape,
    coverageOf(verdicts),
    warnedOf(verdicts),
    largestZ,
    percentile(cvs, 0.5),
    Math.max(...cvs),
    percentile(seconds, 0.5),
  ];
}

export async function run({ quick }: SuiteOptions): Promise<void> {
  const [payoffs, runs] = quick ? [45, 8] : [500, 100];
  const verdicts = await priceAll(payoffs, runs);
  const shapes = [...new Set(verdicts.map(({ shape }) => shape))].sort();
  printTable(
    'By shape',
    ['Shape', 'Coverage, %', 'Warned, %', 'Largest z', 'Median cv, %', 'Worst cv, %', 'Median CPU s a run'],
    [
      ...shapes.map((shape) =>
        rowOf(
          shape,
          verdicts.filter((one) => one.shape === shape),
        ),
      ),
      rowOf('All', verdicts),
    ],
  );
  const wrong = verdicts.filter(({ z, relativeError }) => Math.abs(z) > 5 && Math.abs(relativeError) > 0.02);
  printTargets(`\`auto\` on ${payoffs} generated payoffs, ${runs} runs each`, [
    { name: 'coverage without a warning, from below', figure: coverageOf(verdicts), unit: '%', atLeast: 93 },
    { name: 'coverage without a warning, from above', figure: coverageOf(verdicts), unit: '%', atMost: 97 },
    { name: 'runs that warn', figure: warnedOf(verdicts), unit: '%', atMost: 5 },
    { name: 'means off by both 5 standard errors and 2%', figure: wrong.length, atMost: 0 },
  ]);
}
