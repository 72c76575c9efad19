/** When a contract looks at the spot: on so many evenly spaced dates, at these times, or always. */
export type Monitoring = number | readonly number[] | 'continuous';

/** A terminal payoff has one date. Times are in years, and the last of a list may come before maturity. */
export interface Schedule {
  maturity: number;
  monitoring: Monitoring;
}

export interface Step {
  /** Counted from 0. */
  index: number;
  start: number;
  end: number;
  dt: number;
  /** From its end to maturity. */
  timeLeft: number;
  isLast: boolean;
  endsOnDate: boolean;
  /** How many of the grid's dates have passed by its end. */
  datesPassed: number;
}

/** How many dates a contract has. */
export function countDates(monitoring: Monitoring): number {
  return monitoring === 'continuous' ? Infinity : typeof monitoring === 'number' ? monitoring : monitoring.length;
}

/** For a contract that is not monitored continuously. */
export function timesOfDates({ maturity, monitoring }: Schedule): readonly number[] {
  const dates = countDates(monitoring);
  return typeof monitoring === 'object'
    ? monitoring
    : Array.from({ length: dates }, (_, i) => maturity * ((i + 1) / dates));
}

/** The stretches into which the dates cut a contract's life. A grid needs a step for each to see them all. */
export function countPeriods({ maturity, monitoring }: Schedule): number {
  if (typeof monitoring === 'object') return knotsOf(monitoring, maturity).length - 1;
  return monitoring === 'continuous' ? 1 : monitoring;
}

/** Steps from now to maturity. They are laid out on first use, since most grids are made only to check a point. */
export class Grid {
  readonly maturity: number;
  /** If not, the grid has a date at every step, and prices a cheaper approximation of the contract. */
  readonly seesAllDates: boolean;
  /** How many steps end on a date. */
  readonly dates: number;
  private laidOut?: Step[];

  constructor(
    private readonly schedule: Schedule,
    readonly length: number,
  ) {
    const { maturity, monitoring } = schedule;
    const periods = countPeriods(schedule);
    this.maturity = maturity;
    this.seesAllDates = typeof monitoring === 'object' ? length >= periods : length % periods === 0;
    this.dates = this.seesAllDates ? Math.min(countDates(monitoring), length) : length;
  }

  get steps(): readonly Step[] {
    const { monitoring } = this.schedule;
    return (this.laidOut ??= typeof monitoring === 'object' ? this.unevenSteps(monitoring) : this.evenSteps());
  }

  /** A function of the step, computed once for each. */
  tabulate<Value>(valueAt: (step: Step) => Value): (step: Step) => Value {
    let table: Value[] | undefined;
    return ({ index }) => (table ??= this.steps.map(valueAt))[index];
  }

  /** Of a contract's `count` dates, counted from 0, the one on or after a step's end. It is `count` or more if none is. */
  comingDate({ endsOnDate, datesPassed }: Step, count: number): number {
    return Math.ceil(((datesPassed + (endsOnDate ? 0 : 1)) * count) / this.dates) - 1;
  }

  private evenSteps(): Step[] {
    const { length, dates, maturity } = this;
    const dt = maturity / length;
    return Array.from({ length }, (_, index) => ({
      index,
      start: maturity * (index / length),
      end: maturity * ((index + 1) / length),
      dt,
      timeLeft: (length - 1 - index) * dt,
      isLast: index === length - 1,
      endsOnDate: ((index + 1) * dates) % length === 0,
      datesPassed: Math.floor(((index + 1) * dates) / length),
    }));
  }

  private unevenSteps(dates: readonly number[]): Step[] {
    const { length, maturity, seesAllDates } = this;
    const knots = knotsOf(dates, maturity);
    const times = seesAllDates ? refined(knots, length) : thinnedTo(knots, length);
    let datesPassed = 0;
    return times.slice(1).map((end, index) => {
      const endsOnDate = !seesAllDates || end === dates[datesPassed];
      if (endsOnDate) datesPassed++;
      const [start, isLast] = [times[index], index === length - 1];
      return { index, start, end, dt: end - start, timeLeft: maturity - end, isLast, endsOnDate, datesPassed };
    });
  }
}

function knotsOf(dates: readonly number[], maturity: number): number[] {
  return dates.at(-1) === maturity ? [0, ...dates] : [0, ...dates, maturity];
}

function thinnedTo(knots: number[], steps: number): number[] {
  return Array.from({ length: steps + 1 }, (_, i) => knots[Math.ceil((i * (knots.length - 1)) / steps)]);
}

/** Cuts each period into equal steps. */
function refined(knots: number[], steps: number): number[] {
  const cuts = stepsByPeriod(knots, steps).flatMap((count, period) => {
    const [start, end] = [knots[period], knots[period + 1]];
    return Array.from({ length: count }, (_, i) => start + (end - start) * (i / count));
  });
  return [...cuts, knots[knots.length - 1]];
}

/** One step for each period, and the rest by its length. From two a period on, doubling the steps halves each. */
function stepsByPeriod(knots: number[], steps: number): number[] {
  const periods = knots.length - 1;
  if (steps % 2 === 0 && steps >= 4 * periods) return stepsByPeriod(knots, steps / 2).map((count) => 2 * count);
  const spareBy = (knot: number): number => Math.round(((steps - periods) * knots[knot]) / knots[periods]);
  return Array.from({ length: periods }, (_, period) => 1 + spareBy(period + 1) - spareBy(period));
}
