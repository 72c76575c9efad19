import { sumOf } from '../vectors';

/** When a contract looks at the spot: on so many evenly spaced dates, at these times, or always. */
export type Monitoring = number | readonly number[] | 'continuous';

/** A terminal payoff has one date. Times are in years, and the last of a list may come before maturity. */
export interface Schedule {
  maturity: number;
  monitoring: Monitoring;
  /** Further times at which a step must end, such as those of dividends. They may come in any order. */
  breaks?: readonly number[];
}

/** Two times that are closer than this share of the maturity differ by rounding alone. */
export const SAME_TIME = 1e-10;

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
  if (typeof monitoring === 'object') return monitoring;
  const dates = countDates(monitoring);
  return new Array<number>(dates).fill(0).map((_, i) => maturity * ((i + 1) / dates));
}

/** The stretches into which dates and breaks cut a contract's life. A grid needs a step for each to see them all. */
export function countPeriods(schedule: Schedule): number {
  if (!isEven(schedule)) return knotsOf(schedule).length - 1;
  return schedule.monitoring === 'continuous' ? 1 : countDates(schedule.monitoring);
}

/** How many steps it takes for none to be longer than those of an even grid of so many. */
export function stepsAsFineAs(schedule: Schedule, evenSteps: number): number {
  if (isEven(schedule)) return evenSteps;
  const knots = knotsOf(schedule);
  const stepsIn = (end: number, period: number): number =>
    Math.max(Math.ceil(((end - knots[period]) / schedule.maturity - SAME_TIME) * evenSteps), 1);
  return sumOf(knots.slice(1).map(stepsIn));
}

/** The ends of so many stretches of a contract's life, which fall on its dates and breaks as far as they can. */
export function cutsAlongDates(schedule: Schedule, stretches: number): number[] {
  const knots = knotsOf(schedule);
  return (stretches < knots.length ? thinnedTo(knots, stretches) : refined(knots, stretches)).slice(1);
}

function isEven(schedule: Schedule): boolean {
  return typeof schedule.monitoring !== 'object' && breaksOffDates(schedule).length === 0;
}

/** Steps from now to maturity. They are laid out on first use, since most grids are made only to check a point. */
export class Grid {
  readonly maturity: number;
  /**
   * Whether it sees the breaks too. If not, it prices a cheaper approximation of the contract: it gives up the breaks
   * first, and if it then still misses dates, it has one at every step.
   */
  readonly seesAllDates: boolean;
  /** How many steps end on a date. */
  readonly dates: number;
  readonly isEven: boolean;
  private readonly schedule: Schedule;
  private readonly keepsDates: boolean;
  private laidOut?: Step[];

  constructor(
    wanted: Schedule,
    readonly length: number,
  ) {
    const { maturity, monitoring } = wanted;
    const keepsBreaks = length >= countPeriods(wanted);
    this.maturity = maturity;
    this.schedule = keepsBreaks ? wanted : { maturity, monitoring };
    this.isEven = isEven(this.schedule);
    const periods = countPeriods(this.schedule);
    this.keepsDates = this.isEven ? length % periods === 0 : length >= periods;
    this.seesAllDates = this.keepsDates && keepsBreaks;
    this.dates = this.keepsDates ? Math.min(countDates(monitoring), length) : length;
  }

  get steps(): readonly Step[] {
    return (this.laidOut ??= this.isEven ? this.evenSteps() : this.unevenSteps());
  }

  /** Whether it cuts each step of another grid in the middle, and that one has all the dates and breaks. */
  halves(coarse: Grid): boolean {
    if (this.length !== 2 * coarse.length || !coarse.seesAllDates) return false;
    return this.steps.every(
      ({ index, dt }) => Math.abs(2 * dt - coarse.steps[index >> 1].dt) <= SAME_TIME * this.maturity,
    );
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

  private unevenSteps(): Step[] {
    const { length, maturity, keepsDates, schedule } = this;
    const knots = knotsOf(schedule);
    const dates = keepsDates && schedule.monitoring !== 'continuous' ? timesOfDates(schedule) : undefined;
    const times = keepsDates ? refined(knots, length) : thinnedTo(knots, length);
    let datesPassed = 0;
    return times.slice(1).map((end, index) => {
      const endsOnDate = !dates || end === dates[datesPassed];
      if (endsOnDate) datesPassed++;
      const [start, isLast] = [times[index], index === length - 1];
      return { index, start, end, dt: end - start, timeLeft: maturity - end, isLast, endsOnDate, datesPassed };
    });
  }
}

/** Today, the dates, the breaks and maturity, in order. */
function knotsOf(schedule: Schedule): number[] {
  const breaks = breaksOffDates(schedule);
  return breaks.length === 0 ? dateKnotsOf(schedule) : [...dateKnotsOf(schedule), ...breaks].sort((a, b) => a - b);
}

function dateKnotsOf(schedule: Schedule): number[] {
  const dates = schedule.monitoring === 'continuous' ? [] : timesOfDates(schedule);
  return dates.at(-1) === schedule.maturity ? [0, ...dates] : [0, ...dates, schedule.maturity];
}

/** The distinct breaks within the contract's life that fall on no date, in order. */
function breaksOffDates(schedule: Schedule): number[] {
  const { maturity, breaks = [] } = schedule;
  if (breaks.length === 0) return [];
  const [knots, tolerance] = [dateKnotsOf(schedule), SAME_TIME * maturity];
  const kept: number[] = [];
  let next = 1;
  for (const time of breaks.filter((time) => time < maturity).sort((a, b) => a - b)) {
    while (knots[next] < time) next++;
    const before = Math.max(knots[next - 1], kept.at(-1) ?? 0);
    if (time - before > tolerance && knots[next] - time > tolerance) kept.push(time);
  }
  return kept;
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
