// Adaptive multilevel splitting on the cases of Gozzo (2025): bias, coverage, work variance, time and memory.
import { estimate, type PointInput } from '@tailrun/pricing';
import { referenceCase, referenceCases, type ReferenceCase } from '@tailrun/testing';
import { peakMegabytes } from '../harness/peak-memory';
import { cpuScale } from '../harness/peers';
import { coverageOf, repeatEstimate, type Repeated } from '../harness/repeat';
import { printTable, printTargets, type Target } from '../harness/report';
import type { SuiteOptions } from '../harness/suite';
import { average, percentile, timeCpu } from '../harness/timing';

const STEPS = 252;
const SAMPLES = 10_000;
const SCORES = ['path', 'analytic'] as const;
const MAX_Z = 4;
const LEAST_COVERAGE = 0.9;

const workVarianceTargets = {
  'ams-heston-digital-call': 4e-3,
  'ams-bs-asian-digital-call': 1e-2,
  'ams-bs-digital-extreme': 3e-2,
};

interface Row extends Repeated {
  name: string;
  id: string;
  score: (typeof SCORES)[number];
  relativeBias: number;
  z: number;
  coverage: number;
  /** The share of runs with a warning. A point carries one if any run does. */
  warned: number;
}

function splitting({ model, contract }: ReferenceCase, options: object, steps = STEPS): PointInput {
  return {
    model,
    contract,
    estimator: { type: 'ams', samples: SAMPLES, ...options },
    simulation: { steps },
  } as PointInput;
}

function measure(truth: ReferenceCase, score: Row['score'], runs: number, options = {}, steps = STEPS): Row {
  const { id, price, uncertainty } = truth;
  const repeated = repeatEstimate(splitting(truth, { score, ...options }, steps), runs);
  return {
    ...repeated,
    name: `${id}, ${score}`,
    id,
    score,
    relativeBias: repeated.mean / price - 1,
    z: (repeated.mean - price) / Math.hypot(repeated.stdError, uncertainty),
    coverage: coverageOf(repeated.runs, price),
    warned: average(repeated.runs.map(({ warnings }) => (warnings.length > 0 ? 1 : 0))),
  };
}

function printRows(title: string, rows: Row[]): void {
  printTable(
    title,
    ['Case, score', 'Bias %', 'z', 'cv', 'CPU s', 'Work variance', 'Coverage', 'Runs warned'],
    rows.map((row) => [
      row.name,
      100 * row.relativeBias,
      row.z,
      row.cv,
      row.cpuSeconds,
      row.workVariance,
      row.coverage,
      row.warned,
    ]),
  );
}

function largestZ(name: string, rows: Row[]): Target {
  return { name: `largest |z|, ${name}`, figure: Math.max(...rows.map(({ z }) => Math.abs(z))), atMost: MAX_Z };
}

function paperCases(runs: number): void {
  const cases = referenceCases.filter(({ id }) => id.startsWith('ams-'));
  const rows = cases.flatMap((truth) => SCORES.map((score) => measure(truth, score, runs)));
  printRows(`${runs} runs of ${SAMPLES} paths on ${STEPS} steps`, rows);

  const unwarned = rows.filter(({ warned }) => warned === 0);
  const neverToWarn = rows.filter(({ id, score }) => id.startsWith('ams-bs-digital') && score === 'analytic');
  printTargets('Accuracy and efficiency of `ams`', [
    largestZ('over all cases', rows),
    {
      name: 'least coverage without a warning',
      figure: Math.min(...unwarned.map((row) => row.coverage)),
      atLeast: LEAST_COVERAGE,
    },
    {
      name: 'runs warned on the Black–Scholes digitals, analytic',
      figure: average(neverToWarn.map((row) => row.warned)),
      atMost: 0,
    },
    ...Object.entries(workVarianceTargets).map(([id, target]) => ({
      name: `work variance, ${id}`,
      figure: Math.min(...rows.filter((row) => row.id === id).map((row) => row.workVariance ?? Infinity)),
      atMost: target * cpuScale(),
    })),
  ]);
}

/** Few paths and many runs, since a fault in the weights is a bias of order 1/samples. */
function tiesAndSingleDiscards(runs: number): void {
  const truth = referenceCase('isml-digital-put-s100-k50');
  const rows = SCORES.flatMap((score) => [
    { ...measure(truth, score, runs, { samples: 200 }, 12), name: `12 steps, ${score}` },
    { ...measure(truth, score, runs / 4, { samples: 100, discardCount: 1 }), name: `discardCount 1, ${score}` },
  ]);
  printRows(`${truth.id}: ${runs} runs of 200 paths, and ${runs / 4} of 100`, rows);
  printTargets('Ties and single discards', [largestZ('on 12 steps and with discardCount 1', rows)]);
}

function largePopulation(passes: number): void {
  const point = splitting(referenceCase('ams-heston-digital-call'), { samples: 50_000 });
  const times = Array.from({ length: passes }, (_, seed) => timeCpu(() => estimate(point, { seed })).cpuSeconds);
  printTargets(`One run of 50,000 Heston paths on ${STEPS} steps`, [
    { name: 'median CPU time of 50,000 Heston paths', figure: percentile(times, 0.5), unit: 's', atMost: cpuScale() },
    { name: 'peak memory of 50,000 Heston paths', figure: peakMegabytes(point), unit: 'MB', atMost: 400 },
  ]);
}

export function run({ quick }: SuiteOptions): void {
  paperCases(quick ? 4 : 100);
  tiesAndSingleDiscards(quick ? 200 : 4000);
  largePopulation(quick ? 1 : 5);
}
