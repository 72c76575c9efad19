// `auto`, with its default options, on every reference case.
import { checkPoint } from '@tailrun/pricing';
import { referenceCases, type ReferenceCase } from '@tailrun/testing';
import { cpuScale } from '../harness/peers';
import { coverageOf, repeatEstimate, type Repeated } from '../harness/repeat';
import { printTable, printTargets, type Target } from '../harness/report';
import type { SuiteOptions } from '../harness/suite';
import { average, percentile } from '../harness/timing';

const WORK_VARIANCE_TARGETS: Record<string, number> = {
  'ams-heston-digital-call': 1e-4,
  'ams-bs-asian-digital-call': 1.2e-5,
  'ams-bs-digital-extreme': 1e-6,
  'subsim-t1-vol0.400': 1e-6,
};
const ALLOWED_BIAS = 0.005;
const PLAIN_RUNS = 3;
const PLAIN_HITS = 100;

interface Measured extends Repeated {
  reference: ReferenceCase;
  workVariance: number;
  secondsToOnePercent: number;
  /** The error beyond the allowed bias, in standard errors of mean and reference together. */
  deviation: number;
  coverage: number;
  /** Whether neither a bias nor the reference's own uncertainty can spoil the coverage. */
  clean: boolean;
  /** Its work variance over that of `mc`, where `mc` sees enough hits. */
  againstPlain: number | null;
}

function measure(reference: ReferenceCase, runs: number): Measured {
  const { model, contract, price, uncertainty } = reference;
  const repeated = repeatEstimate({ model, contract }, runs);
  const workVariance = repeated.workVariance ?? Infinity;
  const exact = repeated.runs.every((run) => run.discretisationBias === 0);
  const excess = Math.abs(repeated.mean - price) - (exact ? 0 : ALLOWED_BIAS * price);
  const plain = plainWorkVariance(reference, repeated);
  return {
    ...repeated,
    reference,
    workVariance,
    secondsToOnePercent: Math.max(workVariance / 1e-4, repeated.cpuSeconds),
    deviation: Math.max(excess, 0) / Math.hypot(repeated.stdError, uncertainty),
    coverage: coverageOf(repeated.runs, price),
    clean: exact && uncertainty < (repeated.stdError * Math.sqrt(runs)) / 10,
    againstPlain: plain === null ? null : workVariance / plain,
  };
}

/** From the runs' own variances, which rest on all their paths and so need few runs. */
function plainWorkVariance({ model, contract, price }: ReferenceCase, auto: Repeated): number | null {
  const checked = checkPoint({ model, contract, estimator: { type: 'mc' } });
  if (!('point' in checked) || checked.point.estimator.type !== 'mc') throw new Error('mc refused a reference case.');
  // With weighted crossings every path is a hit, however small the chance of paying.
  const expectedHits = average(auto.runs.map((run) => run.probability ?? 0)) * checked.point.estimator.samples;
  if (expectedHits < PLAIN_HITS / 2 && checked.point.simulation.steps > 1) return null;

  const { runs, cpuSeconds } = repeatEstimate(checked.point, PLAIN_RUNS);
  if (average(runs.map((run) => run.diagnostics.hits as number)) < PLAIN_HITS) return null;
  return average(runs.map((run) => ((run.stdError ?? 0) / price) ** 2)) * cpuSeconds;
}

function printCases(cases: Measured[]): void {
  printTable(
    'Each case, slowest first',
    ['Case', 'Price', 'Method', 'z', 'Coverage', 'cv', 'CPU s a run', 'Work variance', 'Over mc', 'CPU s to 1%'],
    cases
      .toSorted((a, b) => b.secondsToOnePercent - a.secondsToOnePercent)
      .map((one) => [
        one.reference.id,
        one.reference.price,
        [...new Set(one.runs.map((run) => run.diagnostics.method))].join(' or '),
        ((one.mean - one.reference.price) / Math.hypot(one.stdError, one.reference.uncertainty)).toFixed(1),
        one.coverage,
        one.cv,
        one.cpuSeconds,
        one.workVariance,
        one.againstPlain,
        one.secondsToOnePercent,
      ]),
  );
}

function targetsOf(cases: Measured[], scale: number): Target[] {
  const seconds = cases.map((one) => one.secondsToOnePercent);
  const clean = cases.filter((one) => one.clean);
  const pooled = 100 * average(clean.map((one) => one.coverage));
  const ratios = cases.flatMap((one) => one.againstPlain ?? []);
  const withoutInterval = cases.flatMap((one) => one.runs).filter((run) => run.interval === null).length;
  return [
    { name: 'CPU time to 1%, slowest case', figure: Math.max(...seconds), unit: 's', atMost: 0.5 * scale },
    { name: 'CPU time to 1%, median', figure: percentile(seconds, 0.5), unit: 's', atMost: 0.05 * scale },
    { name: 'largest error of a mean', figure: Math.max(...cases.map((one) => one.deviation)), unit: 'σ', atMost: 4.5 },
    { name: 'runs without an interval', figure: withoutInterval, atMost: 0 },
    { name: `coverage over ${clean.length} exact cases, from below`, figure: pooled, unit: '%', atLeast: 92 },
    { name: `coverage over ${clean.length} exact cases, from above`, figure: pooled, unit: '%', atMost: 98 },
    {
      name: `work variance over that of mc, worst of ${ratios.length}`,
      figure: Math.max(...ratios),
      unit: '×',
      atMost: 1.5,
    },
    ...Object.entries(WORK_VARIANCE_TARGETS).map(([id, bound]) => ({
      name: `work variance on ${id}`,
      figure: cases.find((one) => one.reference.id === id)?.workVariance ?? null,
      atMost: bound * scale,
    })),
  ];
}

export function run({ quick }: SuiteOptions): void {
  const runs = quick ? 8 : 100;
  const scale = cpuScale();
  const cases = referenceCases.map((reference) => measure(reference, runs));
  printCases(cases);
  printTargets(`\`auto\` on ${cases.length} cases, ${runs} runs each`, targetsOf(cases, scale));
}
