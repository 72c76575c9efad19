// drift-is, dynamic-is and universal-is beside the figures of their papers.
import { checkPoint, type PointInput, type RunEstimate } from '@tailrun/pricing';
import { referenceCase, referenceCases, type ReferenceCase } from '@tailrun/testing';
import { cpuScale } from '../harness/peers';
import { coverageOf, repeatEstimate } from '../harness/repeat';
import { printTable, printTargets } from '../harness/report';
import type { SuiteOptions } from '../harness/suite';
import { average, percentile } from '../harness/timing';

type Method = 'dynamic-is' | 'universal-is';

interface Measured {
  reference: ReferenceCase;
  mean: number;
  /** The error of the mean over all seeds, in its standard errors. */
  z: number;
  /** The median over seeds, at the published number of samples. */
  relativeError: number;
  published: number;
  /** The share of runs whose interval holds the true price. */
  coverage: number;
  cpuSeconds: number;
}

/** Where the paper gives both methods, a case's note holds the universal one's. */
function publishedError({ published }: ReferenceCase, method: Method): number {
  const universal = /universal IS: ([\d.]+)%/.exec(published?.note ?? '');
  return method === 'universal-is' && universal ? Number(universal[1]) / 100 : (published?.relativeError ?? NaN);
}

function meanVariance(runs: readonly RunEstimate[]): number {
  return average(runs.map(({ stdError }) => (stdError ?? 0) ** 2));
}

function measure(reference: ReferenceCase, method: Method, seeds: number, shrink: number): Measured {
  const { model, contract, price, published } = reference;
  const estimator = { type: method, samples: (published?.samples ?? NaN) / shrink };
  const { runs, mean, cpuSeconds } = repeatEstimate({ model, contract, estimator }, seeds);
  const relativeErrors = runs.map(({ stdError, estimate }) => (stdError ?? NaN) / estimate / Math.sqrt(shrink));
  return {
    reference,
    mean,
    z: (mean - price) / Math.sqrt(meanVariance(runs) / seeds),
    relativeError: percentile(relativeErrors, 0.5),
    published: publishedError(reference, method),
    coverage: coverageOf(runs, price),
    cpuSeconds,
  };
}

function compareWithPaper(method: Method, quick: boolean): void {
  const [seeds, shrink] = quick ? [3, 20] : [9, 1];
  const measured = referenceCases
    .filter(
      ({ id, model, contract }) =>
        id.startsWith('rainbow-') && 'point' in checkPoint({ model, contract, estimator: { type: method } }),
    )
    .map((reference) => measure(reference, method, seeds, shrink));

  printTable(
    `\`${method}\` over ${seeds} seeds. Its intervals held the true price in ${Math.round(100 * average(measured.map(({ coverage }) => coverage)))}% of runs`,
    ['Case', 'True price', 'Mean', 'z', 'Relative error, %', 'Published, %', 'CPU s'],
    measured.map(({ reference: { id, price }, mean, z, relativeError, published, cpuSeconds }) => [
      ...[id, price, mean, z],
      ...[100 * relativeError, 100 * published, cpuSeconds],
    ]),
  );

  const ratios = measured.map(({ relativeError, published }) => relativeError / published);
  const threeAssets = measured.filter(({ reference: { model } }) => 'spots' in model && model.spots.length === 3);
  printTargets(`Targets of \`${method}\``, [
    {
      name: `${method}, largest error in standard errors`,
      figure: Math.max(...measured.map(({ z }) => Math.abs(z))),
      atMost: 4,
    },
    {
      name: `${method}, relative error over the published, geometric mean`,
      figure: Math.exp(average(ratios.map(Math.log))),
      unit: '×',
      atMost: 1.2,
    },
    { name: `${method}, the same at worst`, figure: Math.max(...ratios), unit: '×', atMost: 2 },
    {
      name: `${method}, 100,000 three-asset paths of 50 steps, slowest case`,
      figure: shrink * Math.max(...threeAssets.map(({ cpuSeconds }) => cpuSeconds)),
      unit: 's',
      atMost: 0.3 * cpuScale(),
    },
  ]);
}

function compareDriftWithPlain(quick: boolean): void {
  const { id, model, contract, price } = referenceCase('mlmc-up-out-k2-n1000');
  const [samples, seeds] = quick ? [50_000, 3] : [100_000, 20];
  const estimators: NonNullable<PointInput['estimator']>[] = [
    { type: 'mc', samples },
    { type: 'drift-is', samples, drift: 2.25 },
    { type: 'drift-is', samples },
  ];
  const results = estimators.map((estimator) => repeatEstimate({ model, contract, estimator }, seeds));
  const variances = results.map(({ runs }) => meanVariance(runs));
  printTable(
    `${id}, whose true price is ${price.toExponential(4)}, over ${seeds} seeds of ${samples} paths`,
    ['Estimator', 'Mean', 'Variance of a run', 'Times less than mc'],
    ['mc', 'drift-is, drift 2.25', 'drift-is, default drift'].map((name, i) => [
      name,
      results[i].mean,
      variances[i],
      variances[0] / variances[i],
    ]),
  );
  printTargets('Target of `drift-is`', [
    { name: 'drift-is at 2.25, variance less than mc', figure: variances[0] / variances[1], unit: '×', atLeast: 100 },
  ]);
}

export function run({ quick }: SuiteOptions): void {
  compareDriftWithPlain(quick);
  compareWithPaper('dynamic-is', quick);
  compareWithPaper('universal-is', quick);
}
