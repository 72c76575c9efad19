/** When a contract looks at the spot: on so many evenly spaced dates, or always. A terminal payoff has one date. */
export type Monitoring = number | 'continuous';

/** Equal steps from now to maturity, counted from 0. */
export class Grid {
  readonly dt: number;
  /** How many steps end on a date. A grid that misses the contract's dates has one at every step. */
  readonly dates: number;

  constructor(
    readonly maturity: number,
    readonly steps: number,
    monitoring: Monitoring,
  ) {
    this.dt = maturity / steps;
    this.dates = monitoring !== 'continuous' && steps % monitoring === 0 ? monitoring : steps;
  }

  endsOnDate(step: number): boolean {
    return ((step + 1) * this.dates) % this.steps === 0;
  }

  isLast(step: number): boolean {
    return step === this.steps - 1;
  }

  /** The years from the end of a step to maturity. */
  timeLeft(step: number): number {
    return (this.steps - 1 - step) * this.dt;
  }
}
