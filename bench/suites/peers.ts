// Plain Monte Carlo beside scalar C++, QuantLib and NumPy, on the three jobs of bench/peers.
import { estimate, type PointInput } from '@tailrun/pricing';
import { peakMegabytes } from '../harness/peak-memory';
import { measurePeer, type Job, type Peer, type PeerReadings } from '../harness/peers';
import { printTable, printTargets } from '../harness/report';
import type { SuiteOptions } from '../harness/suite';
import { average, timeCpu } from '../harness/timing';

const STEPS = 252;
/** As in the scalar peer, which also reports its best pass. */
const PATHS = 8192;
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
};

const peerNames: Record<Peer, string> = { scalar: 'scalar C++', quantlib: 'QuantLib', numpy: 'NumPy' };

const speedTargets: { job: Job; peer: Peer; atLeast: number }[] = [
  { job: 'barrier', peer: 'scalar', atLeast: 0.7 },
  { job: 'barrier', peer: 'quantlib', atLeast: 100 },
  { job: 'asian', peer: 'scalar', atLeast: 1.3 },
  { job: 'asian', peer: 'numpy', atLeast: 3 },
  { job: 'heston', peer: 'scalar', atLeast: 2.3 },
];

function plainMonteCarlo(job: Job, samples: number): PointInput {
  return { ...jobs[job], estimator: { type: 'mc', samples }, simulation: { steps: STEPS } };
}

function measureJob(job: Job): { ns: number; price: number } {
  const point = plainMonteCarlo(job, PATHS);
  // Untimed, so that V8 has compiled the code, as it has in a worker and as g++ has the peer's.
  estimate(plainMonteCarlo(job, 20 * PATHS));
  const passes = Array.from({ length: PASSES }, (_, seed) => timeCpu(() => estimate(point, { seed })));
  return {
    ns: (Math.min(...passes.map(({ cpuSeconds }) => cpuSeconds)) * 1e9) / (PATHS * STEPS),
    price: average(passes.map(({ result }) => result.estimate)),
  };
}

function measureAll(): Record<'own' | Peer, PeerReadings> {
  return {
    own: { barrier: measureJob('barrier'), asian: measureJob('asian'), heston: measureJob('heston') },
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
    `CPU nanoseconds per path-step on ${STEPS} steps, and in brackets the price found`,
    ['Job', 'tailrun', ...Object.values(peerNames)],
    (Object.keys(jobs) as Job[]).map((job) => [
      job,
      ...(['own', 'scalar', 'quantlib', 'numpy'] as const).map((who) => {
        const reading = fastest(who, job);
        return reading ? `${reading.ns.toFixed(2)} (${reading.price.toFixed(4)})` : null;
      }),
    ]),
  );
  printTargets(
    'Speed of `mc`',
    speedTargets.map(({ job, peer, atLeast }) => {
      const [theirs, ours] = [fastest(peer, job), fastest('own', job)];
      const figure = theirs && ours ? theirs.ns / ours.ns : null;
      return { name: `${job}, against ${peerNames[peer]}`, figure, unit: '×', atLeast };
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
