import { outputOf } from '@tailrun/documents';
import { POINT_LIMITS } from '@tailrun/pricing';
import { Column } from './column';
import type { Moments } from './moments';
import { hasEstimate, type Estimated, type RunOutcome } from './runs';
import { Sample } from './sample';

const FIGURES = ['discretisationBias', 'probability', 'pathSteps', 'cpuSeconds'] as const;
type Figure = (typeof FIGURES)[number];

interface Truth {
  price?: number;
  outputs?: Record<string, { value: number }>;
}

/** All that a summary needs of a point's runs, which it takes one by one and does not keep: there may be a million. */
export class RunTally {
  failed = 0;
  firstError: string | null = null;

  // The rest is of the runs that gave a price.
  readonly price: Sample;
  first?: RunOutcome;
  reused = 0;
  /** Each leaves out the runs that lack it. */
  readonly figures: Record<Figure, Column>;
  readonly outputs = new Map<string, Sample>();
  readonly outputsOverLimit = new Set<string>();
  readonly runsByEngine = new Map<string, number>();
  readonly processors = new Set<string>();
  /** By code: the words of the first run that had the warning, and how many did. */
  readonly warnings = new Map<string, { message: string; runs: number }>();

  constructor(
    private readonly expectedRuns: number,
    private readonly truth: Truth,
  ) {
    this.price = new Sample(expectedRuns, truth.price);
    const columns = FIGURES.map((name) => [name, new Column(expectedRuns)]);
    this.figures = Object.fromEntries(columns) as Record<Figure, Column>;
  }

  add(run: RunOutcome): void {
    if (hasEstimate(run)) this.addEstimate(run);
    else if (this.failed++ === 0) this.firstError = run.error;
  }

  /** Unknown for one run is unknown for all: moments of the others would describe a different sample. */
  momentsOf(figure: Figure): Moments | null {
    const column = this.figures[figure];
    return column.length > 0 && column.length === this.price.size ? column.moments() : null;
  }

  /** The tally is of no use after this. */
  release(): void {
    for (const { estimates } of [this.price, ...this.outputs.values()]) estimates.release();
    for (const column of Object.values(this.figures)) column.release();
  }

  private addEstimate(run: Estimated<RunOutcome>): void {
    this.price.add(run);
    this.first ??= run;
    if (run.reused) this.reused++;
    for (const name of FIGURES) {
      const value = run[name];
      if (value !== null) this.figures[name].push(value);
    }
    this.runsByEngine.set(run.engine, (this.runsByEngine.get(run.engine) ?? 0) + 1);
    if (run.processor) this.processors.add(run.processor);
    if (run.warnings.length > 0) this.addWarnings(run);
    if (run.outputs) for (const [name, output] of Object.entries(run.outputs)) this.sampleOf(name)?.add(output);
  }

  private addWarnings({ warnings }: RunOutcome): void {
    for (const { code, message } of warnings) {
      if (!this.warnings.has(code)) this.warnings.set(code, { message, runs: 0 });
    }
    for (const [code, seen] of this.warnings) if (warnings.some((warning) => warning.code === code)) seen.runs++;
  }

  private sampleOf(output: string): Sample | undefined {
    if (this.outputs.has(output)) return this.outputs.get(output);
    if (this.outputs.size === POINT_LIMITS.outputs) return void this.outputsOverLimit.add(output);
    const sample = new Sample(this.expectedRuns, outputOf(this.truth, output)?.value);
    this.outputs.set(output, sample);
    return sample;
  }
}
