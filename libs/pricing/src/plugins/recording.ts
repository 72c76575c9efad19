// A plug-in may look at any part of a path, so its Markov state is every spot so far.
import { exp } from '@tailrun/kernels';
import { writeSpots } from '../contracts/payoff';
import type { Block } from '../problem/block';
import { countDates, timesOfDates, type Grid, type Schedule, type Step } from '../problem/grid';
import { growth, type Curve } from '../problem/market';
import type { Model } from '../problem/model';
import type { Path } from './plugin';

interface WritablePath extends Path {
  readonly assets: number[][];
}

/** Keeps the spots in `block.contractState`, a column for each asset and date, and reads them back path by path. */
export class Recording {
  readonly initialState: readonly number[];
  private readonly dates: number;
  private calendar?: Pick<Path, 'times' | 'toMaturity'>;

  constructor(
    private readonly schedule: Schedule,
    private readonly model: Model,
    private readonly grid: Grid,
  ) {
    this.dates = countDates(schedule.monitoring);
    this.initialState = new Array<number>(model.assets.length * grid.dates).fill(0);
  }

  record({ count, contractState, logReturns }: Block, step: Step): void {
    const { grid, model } = this;
    if (!step.endsOnDate) return;
    const date = step.datesPassed - 1;
    for (let asset = 0; asset < logReturns.length; asset++) {
      writeSpots(count, contractState[asset * grid.dates + date], logReturns[asset], model.assets[asset].spot);
    }
  }

  /** Gives a function that reads a path of a block that has reached maturity. It reuses one Path. */
  finishedPaths(block: Block): (index: number) => Path {
    return this.reader(block, this.dates);
  }

  /** The same after any step. The current spot stands in for the first date that has not passed. */
  unfinishedPaths(block: Block, step: Step): (index: number) => Path {
    const comingDate = this.grid.comingDate(step, this.dates) + 1;
    if (comingDate > this.dates) return this.finishedPaths(block);
    const read = this.reader(block, comingDate);
    return (index) => {
      const path = read(index);
      for (let asset = 0; asset < path.assets.length; asset++) {
        const spots = path.assets[asset];
        spots[comingDate] = spots[0] * exp(block.logReturns[asset][index]);
      }
      return path;
    };
  }

  private reader({ contractState }: Block, lastDate: number): (index: number) => WritablePath {
    const { grid, model, schedule } = this;
    const initial = model.assets.map(({ spot }) => spot);
    const assets = initial.map((spot) => new Array<number>(lastDate + 1).fill(spot));
    const recorded = assets.map((_, asset) => contractState.slice(asset * grid.dates, (asset + 1) * grid.dates));
    const path = { spots: assets[0], assets, ...(this.calendar ??= calendarOf(schedule, model.rate)) };
    const { dates } = this;
    const seesAllDates = grid.dates === dates;

    return (index) => {
      for (let asset = 0; asset < assets.length; asset++) {
        const spots = assets[asset];
        // The last payoff may have sorted or shortened the list.
        if (spots.length !== lastDate + 1) spots.length = lastDate + 1;
        spots[0] = initial[asset];
        if (seesAllDates) copySpots(spots, recorded[asset], index);
        else interpolateSpots(spots, recorded[asset], index, dates);
      }
      return path;
    };
  }
}

function calendarOf(schedule: Schedule, rate: Curve): Pick<Path, 'times' | 'toMaturity'> {
  const times = [0, ...timesOfDates(schedule)];
  return { times, toMaturity: times.map((time) => growth(rate, time, schedule.maturity)) };
}

function copySpots(spots: number[], recorded: Float64Array[], index: number): void {
  for (let date = 1; date < spots.length; date++) spots[date] = recorded[date - 1][index];
}

/** Pilots and coarse levels use grids that miss the contract's dates, but a payoff must always see those. */
function interpolateSpots(spots: number[], recorded: Float64Array[], index: number, dates: number): void {
  for (let date = 1; date < spots.length; date++) {
    const position = (date * recorded.length) / dates;
    const next = Math.ceil(position);
    const before = next > 1 ? recorded[next - 2][index] : spots[0];
    const share = next - position;
    spots[date] = share * before + (1 - share) * recorded[next - 1][index];
  }
}
