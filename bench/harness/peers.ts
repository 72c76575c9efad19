import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { formatFigure } from './report';
import { workspaceRoot } from './suite';

export type Peer = 'scalar' | 'quantlib' | 'numpy';
export type Job = 'barrier' | 'asian' | 'heston' | 'feller' | 'kou';

/** CPU nanoseconds per path-step and the price found, for the jobs that a peer does. */
export type PeerReadings = Partial<Record<Job, { ns: number; price: number }>>;

/** Targets in CPU time are stated for a core on which the scalar peer takes this long for a Heston step. */
const STANDARD_HESTON_NS = 25;

const requirements: Record<Peer, { probe: string; debianPackage: string }> = {
  scalar: { probe: 'g++ --version', debianPackage: 'g++' },
  quantlib: { probe: 'command -p python3 -c "import QuantLib"', debianPackage: 'quantlib-python' },
  numpy: { probe: 'command -p python3 -c "import numpy"', debianPackage: 'python3-numpy' },
};

function succeeds(command: string): boolean {
  return spawnSync('bash', ['-c', command], { stdio: 'ignore' }).status === 0;
}

function ensureInstalled(peer: Peer): void {
  const { probe, debianPackage } = requirements[peer];
  if (succeeds(probe)) return;
  const install = `apt-get update && apt-get install -y --no-install-recommends ${debianPackage}`;
  if (process.getuid?.() === 0) {
    console.error(`Installing ${debianPackage} for the ${peer} peer…`);
    if (succeeds(install) && succeeds(probe)) return;
  }
  throw new Error(`The ${peer} peer needs ${debianPackage}. On Debian or Ubuntu: sudo sh -c '${install}'`);
}

export function measurePeer(peer: Peer): PeerReadings {
  ensureInstalled(peer);
  const output = execFileSync('bash', [join(workspaceRoot, 'bench/peers/run'), peer], { encoding: 'utf8' });
  return (JSON.parse(output) as Record<Peer, PeerReadings>)[peer];
}

export interface BarrierJob {
  model: object;
  contract: object;
  price: number;
  /** Relative to the price. */
  error: number;
  /** Of a grid, over time, spot and variance. */
  mostPoints: number;
}

/** The coarsest grid on which QuantLib's `FdHestonBarrierEngine` is within the error, or else the finest tried. */
export function solveByFiniteDifferences(job: BarrierJob): { grid: number[]; error: number; cpuSeconds: number } {
  return runPython('quantlib', 'finite_differences.py', job);
}

/** A script of bench/peers that reads JSON and writes JSON. The system's Python holds Debian's packages. */
export function runPython<Answer>(peer: Peer, name: string, input: unknown): Answer {
  ensureInstalled(peer);
  const script = join(workspaceRoot, 'bench/peers', name);
  const options = { input: JSON.stringify(input), encoding: 'utf8' } as const;
  return JSON.parse(execFileSync('bash', ['-c', 'command -p python3 "$0"', script], options));
}

let scale: number | undefined;

/** How much slower this core is than the standard one. Multiply a target in CPU time or work variance by it. */
export function cpuScale(): number {
  if (scale === undefined) {
    const { heston } = measurePeer('scalar');
    if (!heston) throw new Error('The scalar peer did not time its Heston job.');
    scale = heston.ns / STANDARD_HESTON_NS;
    console.log(`\nScalar C++ takes ${heston.ns} ns a Heston step: CPU targets are scaled by ${formatFigure(scale)}.`);
  }
  return scale;
}
