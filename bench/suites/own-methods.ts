// Users' own models, estimators and programs: their prices, and their speed beside the built-in ones.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ComputePool, loadPlugins } from '@tailrun/compute';
import type { RunResult } from '@tailrun/documents';
import { planExperiment, pluginSetOf } from '@tailrun/experiment';
import { ENGINE_VERSION, estimate, type AnyPlugin, type AnyPoint } from '@tailrun/pricing';
import { exampleFile, ownHeston, plainEstimator, squareRootCev, temporaryFolder } from '@tailrun/testing';
import { cpuSecondsOf } from '../cluster/usage';
import { repeatEstimate } from '../harness/repeat';
import { printTable, printTargets, type Target } from '../harness/report';
import type { SuiteOptions } from '../harness/suite';
import { timeCpu } from '../harness/timing';

type OwnPoint = AnyPoint<never, { type: string }, { type: string }>;

const cev = { type: 'cev', spot: 100, rate: 0.05, dividend: 0.1, sigma: 2, beta: 0.5 };
const sabr = { type: 'sabr', spot: 0.5, rate: 0, alpha: 0.5, beta: 0.5, nu: 0.4, rho: 0 };
const heston = { spot: 100, rate: 0.03, v0: 0.04, kappa: 2, theta: 0.04, xi: 0.3, rho: -0.5 };
const blackScholes = { type: 'black-scholes', spot: 100, rate: 0.05, volatility: 0.2 } as const;
const RARE_STRIKE = 250;

function call(strike: number, maturity: number): AnyPoint['contract'] {
  return { type: 'european', right: 'call', strike, maturity };
}

function priceTargets(plugins: AnyPlugin[], runs: number): Target[] {
  const cases = [
    { name: 'CEV', model: cev, contract: call(100, 1.2), price: 5.53356595 },
    { name: 'SABR', model: sabr, contract: call(0.5, 2), price: 0.193837 },
    {
      name: 'rare CEV',
      model: cev,
      contract: call(RARE_STRIKE, 1.2),
      price: squareRootCev(cev, 1.2).call(RARE_STRIKE),
    },
  ].map(({ model, contract, ...known }) => {
    const repeated = repeatEstimate({ model, contract }, runs, { plugins });
    const squares = repeated.runs.reduce((sum, { estimate }) => sum + (estimate / known.price - 1) ** 2, 0);
    return { ...known, ...repeated, rmse: Math.sqrt(squares / runs) };
  });
  printTable(
    `Calls under \`auto\`, over ${runs} runs`,
    ['Model', 'True price', 'Mean', 'Its standard error', 'Error of a run, %', 'CPU seconds a run'],
    cases.map((c) => [c.name, String(c.price), c.mean.toPrecision(7), c.stdError, 100 * c.rmse, c.cpuSeconds]),
  );
  const [rare] = cases.splice(2);
  return [
    ...cases.flatMap(({ name, price, mean, stdError }) => [
      { name: `${name}: error in standard errors`, figure: Math.abs(mean - price) / stdError, atMost: 4 },
      { name: `${name}: error`, figure: 100 * Math.abs(mean / price - 1), unit: '%', atMost: 0.3 },
    ]),
    { name: 'rare CEV: error of a run', figure: 100 * rare.rmse, unit: '%', atMost: 1 },
    { name: 'rare CEV: a run', figure: rare.cpuSeconds, unit: 's', atMost: 2 },
  ];
}

/** By the best pass of each. They take turns, so that both meet the same machine. */
function relativeSpeed(builtIn: OwnPoint, own: OwnPoint, passes: number): number {
  const plugins: AnyPlugin[] = [ownHeston, plainEstimator];
  const best = [Infinity, Infinity];
  for (let seed = 0; seed < passes; seed++) {
    for (const [i, point] of [builtIn, own].entries()) {
      best[i] = Math.min(best[i], timeCpu(() => estimate(point, { seed, plugins })).cpuSeconds);
    }
  }
  return best[0] / best[1];
}

function speedTargets(passes: number): Target[] {
  const euler = {
    contract: call(100, 1),
    estimator: { type: 'mc', samples: 20_000 },
    simulation: { scheme: 'euler', steps: 252 },
  } as const;
  const hestonAs = (type: string): OwnPoint => ({ ...euler, model: { type, ...heston } });
  const figure = relativeSpeed(hestonAs('heston'), hestonAs(ownHeston.type), passes);

  const plain = [1, 12, 52, 252].map((monitoring) => {
    const contract = { type: 'asian', right: 'call', strike: 100, monitoring, maturity: 1 } as const;
    const [builtIn, own] = ['mc', 'plain'].map((type) => ({
      model: blackScholes,
      contract,
      estimator: { type, samples: monitoring === 1 ? 1e6 : 1e4 },
    }));
    const name = `plain Monte Carlo on ${monitoring} date(s), against mc`;
    return { name, figure: relativeSpeed(builtIn, own, 4 * passes), unit: '×', atLeast: 0.5 };
  });
  return [{ name: "Heston's Euler step, against the built-in", figure, unit: '×', atLeast: 1 / 3 }, ...plain];
}

/** The time of the worker's side and the compute process. A shell reads byte by byte, which is its own work. */
async function programTarget(runs: number): Promise<Target> {
  const manifest = join(temporaryFolder(), 'idle.json');
  const command = ['sh', '-c', `while read -r line; do echo '{"estimate":1}'; done`];
  writeFileSync(manifest, JSON.stringify({ type: 'idle', command }));
  const options = { plugins: await loadPlugins([manifest]) };
  const plan = planExperiment({ model: blackScholes, contract: call(100, 1), estimator: 'idle' }, options);
  const [{ key, point }] = plan.points;
  const assignment = {
    ...{ engine: ENGINE_VERSION, seed: 1, commonRandomNumbers: false, sliceSeconds: 60 },
    points: [{ key, definition: point, plugin: pluginSetOf(point, options) }],
    tasks: Array.from({ length: runs }, (_, run) => ({ point: 0, run })),
  };
  const pool = new ComputePool(1, [manifest]);
  const execute = (): Promise<RunResult[]> =>
    pool.withCore(async (compute) => {
      const { answers } = await compute().execute(assignment, 60);
      return answers.flatMap((answer) => (answer.kind === 'run' && answer.run.estimate === 1 ? answer.run : []));
    });
  await execute();
  const before = cpuSecondsOf(process.pid);
  const answered = await execute();
  const ownWork = answered.reduce((sum, { cpuSeconds }) => sum + (cpuSeconds ?? 0), 0);
  const overhead = cpuSecondsOf(process.pid) - before - ownWork;
  await pool.close();
  const figure = answered.length === runs ? (1000 * overhead) / runs : null;
  return { name: 'a looping program: CPU time a run, beyond its own', figure, unit: 'ms', atMost: 1 };
}

export async function run({ quick }: SuiteOptions): Promise<void> {
  const plugins = await loadPlugins(['cev.js', 'sabr.js'].map((file) => exampleFile(`plugins/${file}`)));
  const prices = priceTargets(plugins, quick ? 3 : 12);
  printTargets('Targets', [...prices, ...speedTargets(quick ? 4 : 10), await programTarget(quick ? 500 : 3000)]);
}
