// The sum of a book. Rows that share seeds are correlated: repeated ones always, and all under common random numbers.
import {
  firstFew,
  isSection,
  outputOf,
  RISK_OUTPUTS,
  type PointResult,
  type Total,
  type Warning,
} from '@tailrun/documents';
import { distanceFrom, finiteOrNull, meanOf } from './moments';
import { intervalOf, type RunOutcome } from './runs';

/** What decides how a point's error combines with the others'. */
export type Noise =
  /** Points with the same key have the same runs, and others independent ones. */
  | { key: string }
  /** Under common random numbers, runs with the same index have the same seed. */
  | { estimates: readonly (readonly [run: number, estimate: number, outputs?: RunOutcome['outputs']])[] };

/** A sum of means, whose error is split into uncorrelated components. Terms add up within one, and in squares across. */
class Sum {
  mean: number | null = 0;
  private hasError = true;
  private readonly components = new Map<string | number, number>();

  add({ mean, stdError }: Pick<PointResult, 'mean' | 'stdError'>, noise: Noise): void {
    this.mean = this.mean === null || mean === null ? null : finiteOrNull(this.mean + mean);
    if (stdError === null) this.hasError = false;
    else if ('key' in noise) this.addTo(noise.key, stdError);
    else for (const [run, share] of errorByRun(noise.estimates)) this.addTo(run, share);
  }

  get stdError(): number | null {
    return this.hasError && this.mean !== null ? distanceFrom(0, [...this.components.values()]) : null;
  }

  private addTo(component: string | number, error: number): void {
    this.components.set(component, (this.components.get(component) ?? 0) + error);
  }
}

/** (xᵣ − mean) ÷ √(n(n − 1)) for each run r. Their squares add up to the squared standard error. */
function errorByRun(runs: readonly (readonly [number, number, ...unknown[]])[]): [number, number][] {
  if (runs.length < 2) return [];
  const mean = meanOf(runs.map(([, estimate]) => estimate));
  const scale = Math.sqrt(runs.length * (runs.length - 1));
  return runs.map(([run, estimate]) => [run, (estimate - mean) / scale]);
}

/** The noise of an output, as `noise` is that of the price. */
function noiseOfOutput(noise: Noise, name: string): Noise {
  if ('key' in noise) return noise;
  const estimates = noise.estimates.flatMap(([run, , outputs]) => {
    const output = outputOf({ outputs }, name);
    return output ? [[run, output.estimate] as const] : [];
  });
  return { estimates };
}

const ROWS_NAMED = 5;

/** The book under one combination of the other axes. */
class Scenario {
  private readonly price = new Sum();
  private readonly outputs = new Map<string, { sum: Sum; rows: number; fewestRuns: number }>();
  private rows = 0;
  private bias = 0;
  private fewestRuns = Infinity;
  private readonly neverPaid: string[] = [];
  private readonly unpriced: string[] = [];

  constructor(private readonly parameters: Total['parameters']) {}

  add(point: PointResult, noise: Noise): void {
    const { index, label, mean, stdError, runs, discretisationBias } = point;
    // A worthless trade, such as one that is knocked out, should not cost the whole book its error bar.
    const neverPaid = mean === 0 && stdError === null && runs > 1;
    this.price.add(neverPaid ? { mean, stdError: 0 } : point, noise);
    this.addOutputs(point, noise, neverPaid);
    this.bias += discretisationBias ?? 0;
    this.fewestRuns = Math.min(this.fewestRuns, runs);
    if (neverPaid) this.neverPaid.push(label ?? `#${index}`);
    if (mean === null && point.failed > 0) this.unpriced.push(label ?? `#${index}`);
  }

  private addOutputs({ outputs = {}, runs }: PointResult, noise: Noise, neverPaid: boolean): void {
    if (runs > 0) this.rows++;
    for (const [name, output] of Object.entries(outputs)) {
      const total = this.outputs.get(name) ?? { sum: new Sum(), rows: 0, fewestRuns: Infinity };
      total.sum.add(neverPaid && output.mean === 0 ? { mean: 0, stdError: 0 } : output, noiseOfOutput(noise, name));
      this.outputs.set(name, { ...total, rows: total.rows + 1, fewestRuns: Math.min(total.fewestRuns, output.runs) });
    }
  }

  /** Like the price, an output has no total while a row has no run. */
  private outputTotals(): { outputs?: Total['outputs']; warnings: Warning[] } {
    const sums: [string, NonNullable<Total['outputs']>[string]][] = [];
    const [quantiles, partial]: string[][] = [[], []];
    for (const [name, { sum, rows, fewestRuns }] of this.outputs) {
      const { mean, stdError } = this.price.mean === null ? this.price : sum;
      const interval = mean === null || stdError === null ? null : intervalOf(mean, stdError, fewestRuns, null);
      if (RISK_OUTPUTS.includes(name)) quantiles.push(name);
      else if (rows < this.rows) partial.push(name);
      else sums.push([name, { mean, stdError, interval }]);
    }
    const why = "Risks do not add up over trades: a book's needs one contract that pays it all. So there is no total";
    const warnings = [
      ...warningAbout(quantiles, 'not-additive', why),
      ...warningAbout(partial, 'missing-outputs', 'Some rows lack an output, so there is no total'),
    ];
    return { ...(sums.length > 0 && { outputs: Object.fromEntries(sums) }), warnings };
  }

  total(): Total {
    const { mean, stdError } = this.price;
    const interval = mean === null || stdError === null ? null : intervalOf(mean, stdError, this.fewestRuns, this.bias);
    const { warnings: aboutOutputs, ...outputs } = this.outputTotals();
    const warnings = [
      warningAbout(this.neverPaid, 'no-hits', 'No run paid anything, so the total counts 0, with no error'),
      warningAbout(this.unpriced, 'failed-runs', 'There is no total, since every run failed'),
      aboutOutputs,
    ];
    return { parameters: this.parameters, mean, stdError, interval, ...outputs, warnings: warnings.flat() };
  }
}

function warningAbout(rows: readonly string[], code: string, finding: string): Warning[] {
  return rows.length === 0 ? [] : [{ code, message: `${finding}, for ${firstFew(rows, ROWS_NAMED)}.` }];
}

/** Adds up the points of an experiment with a book, one at a time. */
export class BookTotals {
  private readonly paths: string[];
  private readonly scenarios = new Map<string, Scenario>();

  constructor({ sweep }: Record<string, unknown>) {
    this.paths = Object.keys(isSection(sweep) ? sweep : {}).flatMap((axis) => axis.split(', '));
  }

  add(point: PointResult, noise: Noise): void {
    const parameters = Object.fromEntries(this.paths.map((path) => [path, point.parameters[path]]));
    const identity = JSON.stringify(parameters);
    const scenario = this.scenarios.get(identity) ?? new Scenario(parameters);
    this.scenarios.set(identity, scenario);
    scenario.add(point, noise);
  }

  list(): Total[] {
    return [...this.scenarios.values()].map((scenario) => scenario.total());
  }
}
