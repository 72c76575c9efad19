// Plain Monte Carlo beside scalar C++, QuantLib and NumPy, on the jobs of bench/peers.
import { estimate, type PointInput } from '@tailrun/pricing';
import { peakMegabytes } from '../harness/peak-memory';
import { measurePeer, type Job, type Peer, type PeerReadings } from '../harness/peers';
import { printTable, printTargets } from '../harness/report';
import type { SuiteOptions } from '../harness/suite';
import { average, timeCpu } from '../harness/timing';

const STEPS = 252;
/** As in the scalar peer, which also reports its best pass. */
const PATHS = 8192;
/** For the job that takes one step. */
const KOU_PATHS = 100_000;
const PASSES = 15;
const ROUNDS = 5;

const blackScholes = { type: 'black-scholes', spot: 1, rate: 0.03, volatility: 0.2 } as const;
const call = { right: 'call', strike: 1, maturity: 1 } as const;

const jobs: Record<Job, PointInput> = {
  barrier: { model: blackScholes, contract: { type: 'barrier', ...call, knock: 'out', upper: 1.3, monitoring: STEPS } },
  asian: { model: blackScholes, contract: { type: 'asian', ...call, monitoring: STEPS } },
  heston: {
    model: { type: 'heston', spot: 1, rate: 0.03, v0: 0.04, kappa: 2, theta: 0.04, xi: 0.3, rho: -0.5 },
    contract: { type: 'european', ...call },
  },
  // Feller's condition fails: 2κθ is 0.15 ξ², and the variance is near zero over half of the time.
  feller: {
    model: { type: 'heston', spot: 1, rate: 0.03, v0: 0.01, kappa: 3, theta: 0.03, xi: 1.1, rho: -0.7 },
    contract: { type: 'european', ...call },
  },
  kou: {
    model: { ...blackScholes, type: 'kou', lambda: 6, pUp: 0.4, etaUp: 20, etaDown: 12 },
    contract: { type: 'european', ...call },
  },
};
const jobNames = Object.keys(jobs) as Job[];

const peerNames: Record<Peer, string> = { scalar: 'scalar C++', quantlib: 'QuantLib', numpy: 'NumPy' };

/** The peer does the same job, unless `peerJob` names another. */
const speedTargets: { job: Job; peer: Peer; peerJob?: Job; atLeast: number }[] = [
  { job: 'barrier', peer: 'scalar', atLeast: 0.7 },
  { job: 'barrier', peer: 'quantlib', atLeast: 100 },
  { job: 'asian', peer: 'scalar', atLeast: 1.3 },
  { job: 'asian', peer: 'numpy', atLeast: 3 },
  { job: 'heston', peer: 'scalar', atLeast: 2.3 },
  { job: 'feller', peer: 'scalar', peerJob: 'heston', atLeast: 1.5 },
  { job: 'kou', peer: 'numpy', atLeast: 1.5 },
];

function measureJob(job: Job): { ns: number; price: number } {
  const [paths, steps] = job === 'kou' ? [KOU_PATHS, 1] : [PATHS, STEPS];
  const withSamples = (samples: number): PointInput => ({
    ...jobs[job],
    estimator: { type: 'mc', samples },
    simulation: { steps },
  });
  const point = withSamples(paths);
  // Untimed, so that V8 has compiled the code, as it has in a worker and as g++ has the peer's.
  estimate(withSamples(20 * paths));
  const passes = Array.from({ length: PASSES }, (_, seed) => timeCpu(() => estimate(point, { seed })));
  return {
    ns: (Math.min(...passes.map(({ cpuSeconds }) => cpuSeconds)) * 1e9) / (paths * steps),
    price: average(passes.map(({ result }) => result.estimate)),
  };
}

function measureAll(): Record<'own' | Peer, PeerReadings> {
  return {
    own: Object.fromEntries(jobNames.map((job) => [job, measureJob(job)])),
    scalar: measurePeer('scalar'),
    quantlib: measurePeer('quantlib'),
    numpy: measurePeer('numpy'),
  };
}

/** A shared machine slows down for seconds at a time, so all take turns, and each keeps its fastest round. */
function compareSpeed(roundCount: number): void {
  const rounds = Array.from({ length: roundCount }, measureAll);
  const fastest = (who: 'own' | Peer, job: Job): PeerReadings[Job] =>
    rounds
      .flatMap((round) => round[who][job] ?? [])
      .sort((a, b) => a.ns - b.ns)
      .at(0);
  printTable(
    `CPU nanoseconds per path-step on ${STEPS} steps (kou: on one), and in brackets the price found`,
    ['Job', 'tailrun', ...Object.values(peerNames)],
    jobNames.map((job) => [
      job,
      ...(['own', 'scalar', 'quantlib', 'numpy'] as const).map((who) => {
        const reading = fastest(who, job);
        return reading ? `${reading.ns.toFixed(2)} (${reading.price.toFixed(4)})` : null;
      }),
    ]),
  );
  printTargets(
    'Speed of `mc`',
    speedTargets.map(({ job, peer, peerJob = job, atLeast }) => {
      const [theirs, ours] = [fastest(peer, peerJob), fastest('own', job)];
      const figure = theirs && ours ? theirs.ns / ours.ns : null;
      return {
        name: `${job}, against ${peerNames[peer]}${peerJob === job ? '' : ` on ${peerJob}`}`,
        figure,
        unit: '×',
        atLeast,
      };
    }),
  );
}

function compareMemory(manySamples: number): void {
  const sizes = [10_000, manySamples];
  // Few steps, so that the time goes into many samples: at 8 bytes each they would stand out from the noise.
  const peaks = sizes.map((samples) =>
    peakMegabytes({
      model: blackScholes,
      contract: { type: 'asian', ...call, monitoring: 4 },
      estimator: { type: 'mc', samples },
    }),
  );
  printTable(
    'Peak resident memory of a process that makes one `mc` run of a 4-date Asian',
    ['Samples', 'MB'],
    sizes.map((samples, index) => [samples, peaks[index]]),
  );
  printTargets('Memory of `mc`', [
    { name: 'peak with many samples over that with few', figure: peaks[1] / peaks[0], unit: '×', atMost: 1.2 },
  ]);
}

export function run({ quick }: SuiteOptions): void {
  compareSpeed(quick ? 1 : ROUNDS);
  compareMemory(quick ? 1e7 : 1e8);
}
