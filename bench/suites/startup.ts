// What a command costs beyond its work: from its start to its end, beside release 1.0.0 and a Node that does nothing.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildCommit, Child, FIRST_RELEASE, TAILRUN_BIN, temporaryFolder } from '@tailrun/testing';
import { printTable, printTargets } from '../harness/report';
import { buildProduct, type Suite } from '../harness/suite';
import { percentile, timeWall } from '../harness/timing';

const TINY = `
model: { type: black-scholes, spot: 100, rate: 0.05, volatility: 0.2 }
contract: { type: european, right: call, strike: 100, maturity: 1 }
estimator: { type: mc, samples: 1000 }
runs: 4
`;
const LIST = ['list'];
const RUN = ['run', 'tiny.yaml', '--fresh'];

/** One version of the command, with a home of its own. */
class Installation {
  private readonly cwd = temporaryFolder();

  constructor(private readonly program: string) {
    writeFileSync(join(this.cwd, 'tiny.yaml'), TINY);
  }

  start(args: string[], home = join(this.cwd, 'home')): Child {
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('TAILRUN_'));
    const env = { ...Object.fromEntries(inherited), TAILRUN_HOME: home };
    return new Child(process.execPath, [this.program, ...args], { cwd: this.cwd, env });
  }
}

interface Case {
  name: string;
  start(installation: Installation): Child;
  /** The least speed-up over the release that is wanted. */
  target?: number;
}

const ALONE: Case[] = [
  { name: '`list` in a new home', start: (tailrun) => tailrun.start(LIST, temporaryFolder()) },
  { name: 'A tiny `run` on its own', start: (tailrun) => tailrun.start(RUN), target: 2 },
  { name: '`list` on its own', start: (tailrun) => tailrun.start(LIST), target: 3 },
];
const SERVED: Case[] = [
  { name: 'A tiny `run` with `serve`', start: (tailrun) => tailrun.start(RUN), target: 1.5 },
  { name: '`list` with `serve`', start: (tailrun) => tailrun.start(LIST), target: 1.5 },
];

export const run: Suite = async ({ quick }) => {
  buildProduct();
  const rounds = quick ? 3 : 11;
  const versions = [join(buildCommit(FIRST_RELEASE), 'tailrun.js'), TAILRUN_BIN].map((file) => new Installation(file));
  const results: (Case & Record<'release' | 'now' | 'node', number>)[] = [];
  const measure = async (cases: Case[]): Promise<void> => {
    for (const each of cases) {
      const starts = [...versions.map((version) => () => each.start(version)), startBareNode];
      const [release, now, node] = await medianSeconds(starts, rounds);
      results.push({ ...each, release, now, node });
    }
  };

  await measure(ALONE);
  const servers = versions.map((version) => version.start(['serve', '--port', '0']));
  try {
    await Promise.all(servers.map((server) => server.waitForOutput(/Dashboard and API at/)));
    await measure(SERVED);
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
  }

  printTable(
    `Seconds from start to exit, the median of ${rounds}`,
    ['Command', '1.0.0', 'Now', 'Speed-up', 'Bare Node'],
    results.map(({ name, release, now, node }) => [name, release, now, release / now, node]),
  );
  printTargets(
    'Speed-up over 1.0.0',
    results.flatMap(({ name, release, now, target }) =>
      target ? [{ name, figure: release / now, unit: '×', atLeast: target }] : [],
    ),
  );
};

function startBareNode(): Child {
  return new Child(process.execPath, ['--eval', '0']);
}

/** The programs take turns, so that a change in the machine's load falls on all alike. A first round warms them up. */
async function medianSeconds(starts: (() => Child)[], rounds: number): Promise<number[]> {
  const seconds = starts.map((): number[] => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [index, start] of starts.entries()) {
      const { result, wallSeconds } = await timeWall(() => start().exited);
      if (result.code !== 0) throw new Error(`A command failed:\n${result.stderr}`);
      if (round > 0) seconds[index].push(wallSeconds);
    }
  }
  return seconds.map((values) => percentile(values, 0.5));
}
