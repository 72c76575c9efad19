// `auto`, with its default options, on cases whose parameters are like those fitted to markets.
import type { RunEstimate } from '@tailrun/pricing';
import { calibratedCases, type ReferenceCase } from '@tailrun/testing';
import { cpuScale } from '../harness/peers';
import { repeatEstimate } from '../harness/repeat';
import { printTable, printTargets, type Target } from '../harness/report';
import type { SuiteOptions } from '../harness/suite';
import { average, percentile } from '../harness/timing';

const ALLOWED_BIAS = 0.003;

interface Measured {
  id: string;
  family: string;
  methods: string;
  cv: number | null;
  cpuSeconds: number;
  secondsToOnePercent: number;
  /** Of the mean, in percent. */
  error: number;
  /** The error beyond the allowed bias, in standard errors of mean and reference together. */
  deviation: number;
  /** In percent. */
  coverage: number;
}

function measure({ id, model, contract, price, uncertainty }: ReferenceCase, index: number, count: number): Measured {
  // Like cases would err alike on the same seeds, and a family's coverage would rest on few runs.
  const repeated = repeatEstimate({ model, contract }, count, { firstSeed: 1 + index * count });
  const { runs, mean, stdError, cv, cpuSeconds, workVariance } = repeated;
  return {
    id,
    family: id.slice(0, id.lastIndexOf('-')),
    methods: [...new Set(runs.map((run) => run.diagnostics.method))].join(' or '),
    cv,
    cpuSeconds,
    secondsToOnePercent: Math.max((workVariance ?? Infinity) / 1e-4, cpuSeconds),
    error: 100 * (mean / price - 1),
    deviation: Math.max(Math.abs(mean - price) - ALLOWED_BIAS * price, 0) / Math.hypot(stdError, uncertainty),
    coverage: 100 * average(runs.map((run) => Number(holds(run, price)))),
  };
}

/** Whether the run's interval, widened by the bias that it states, holds the price. */
function holds({ interval, discretisationBias }: RunEstimate, price: number): boolean {
  const bias = Math.abs(discretisationBias ?? 0);
  return interval !== null && interval[0] - bias <= price && price <= interval[1] + bias;
}

interface Group {
  name: string;
  median: number;
  worst: number;
  coverage: number;
}

function groupOf(name: string, cases: Measured[]): Group {
  const seconds = cases.map((one) => one.secondsToOnePercent);
  const coverage = average(cases.map((one) => one.coverage));
  return { name, median: percentile(seconds, 0.5), worst: Math.max(...seconds), coverage };
}

function targetsOf(cases: Measured[], families: Group[], all: Group, scale: number): Target[] {
  const slowest = Math.max(...families.map(({ median }) => median));
  const leastCoverage = Math.min(...families.map(({ coverage }) => coverage));
  const deviation = Math.max(...cases.map((one) => one.deviation));
  return [
    { name: 'calibrated cases, median CPU time to 1%', figure: all.median, unit: 's', atMost: 0.02 * scale },
    { name: 'the same in the slowest family', figure: slowest, unit: 's', atMost: 0.15 * scale },
    { name: 'calibrated cases, worst CPU time to 1%', figure: all.worst, unit: 's', atMost: 2 * scale },
    { name: 'calibrated cases, largest error of a mean beyond 0.3%', figure: deviation, unit: 'σ', atMost: 4 },
    { name: 'calibrated cases, coverage from below', figure: all.coverage, unit: '%', atLeast: 93 },
    { name: 'calibrated cases, coverage from above', figure: all.coverage, unit: '%', atMost: 97 },
    { name: 'least coverage of a family', figure: leastCoverage, unit: '%', atLeast: 90 },
  ];
}

export function run({ quick }: SuiteOptions): void {
  const runs = quick ? 8 : 100;
  const scale = cpuScale();
  const cases = calibratedCases.map((reference, index) => measure(reference, index, runs));
  const families = [...new Set(cases.map(({ family }) => family))].map((name) =>
    groupOf(
      name,
      cases.filter(({ family }) => family === name),
    ),
  );
  const all = groupOf('all', cases);

  printTable(
    'Each case, slowest first',
    ['Case', 'Method', 'Error, %', 'Coverage, %', 'cv', 'CPU s a run', 'CPU s to 1%'],
    cases
      .toSorted((a, b) => b.secondsToOnePercent - a.secondsToOnePercent)
      .map((one) => [one.id, one.methods, one.error, one.coverage, one.cv, one.cpuSeconds, one.secondsToOnePercent]),
  );
  printTable(
    'CPU seconds to 1%, and the intervals that hold',
    ['Family', 'Median', 'Worst', 'Coverage, %'],
    [...families, all].map(({ name, median, worst, coverage }) => [name, median, worst, coverage]),
  );
  printTargets(`\`auto\` on ${cases.length} cases, ${runs} runs each`, targetsOf(cases, families, all, scale));
}
