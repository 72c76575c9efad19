// A plug-in may look at any part of a path, so its Markov state is every spot so far.
import { exp } from '@tailrun/kernels';
import { writeSpots } from '../contracts/payoff';
import type { Block } from '../problem/block';
import type { Grid } from '../problem/grid';
import type { Market } from '../problem/market';
import type { Path, Schedule } from './plugin';

interface WritablePath extends Path {
  readonly assets: number[][];
}

/** Keeps the spots in `block.contractState`, a column for each asset and date, and reads them back path by path. */
export class Recording {
  readonly initialState: readonly number[];
  private calendar?: Pick<Path, 'times' | 'toMaturity'>;

  constructor(
    private readonly schedule: Schedule,
    private readonly market: Market,
    private readonly grid: Grid,
  ) {
    this.initialState = new Array<number>(market.assets.length * grid.dates).fill(0);
  }

  record({ count, contractState, logReturns }: Block, step: number): void {
    const { grid, market } = this;
    if (!grid.endsOnDate(step)) return;
    const date = ((step + 1) * grid.dates) / grid.steps - 1;
    for (let asset = 0; asset < logReturns.length; asset++) {
      writeSpots(count, contractState[asset * grid.dates + date], logReturns[asset], market.assets[asset].spot);
    }
  }

  /** Gives a function that reads a path of a block that has reached maturity. It reuses one Path. */
  finishedPaths(block: Block): (index: number) => Path {
    return this.reader(block, this.schedule.monitoring);
  }

  /** The same after any step. The current spot stands in for the first date that has not passed. */
  unfinishedPaths(block: Block, step: number): (index: number) => Path {
    const comingDate = Math.ceil(((step + 1) * this.schedule.monitoring) / this.grid.steps);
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
    const { grid, market, schedule } = this;
    const assets = market.assets.map(({ spot }) => new Array<number>(lastDate + 1).fill(spot));
    const recorded = assets.map((_, asset) => contractState.slice(asset * grid.dates, (asset + 1) * grid.dates));
    const path = { spots: assets[0], assets, ...(this.calendar ??= calendarOf(schedule, market.rate)) };

    return (index) => {
      for (let asset = 0; asset < assets.length; asset++) {
        const spots = assets[asset];
        // The last payoff may have sorted or shortened the list.
        if (spots.length !== lastDate + 1) spots.length = lastDate + 1;
        spots[0] = market.assets[asset].spot;
        if (grid.dates === schedule.monitoring) copySpots(spots, recorded[asset], index);
        else interpolateSpots(spots, recorded[asset], index, grid.dates, schedule.monitoring);
      }
      return path;
    };
  }
}

function calendarOf({ maturity, monitoring }: Schedule, rate: number): Pick<Path, 'times' | 'toMaturity'> {
  const times = Array.from({ length: monitoring + 1 }, (_, date) => maturity * (date / monitoring));
  return { times, toMaturity: times.map((time) => exp(rate * (maturity - time))) };
}

function copySpots(spots: number[], recorded: Float64Array[], index: number): void {
  for (let date = 1; date < spots.length; date++) spots[date] = recorded[date - 1][index];
}

/** Pilots and coarse levels use grids that miss the contract's dates, but a payoff must always see those. */
function interpolateSpots(
  spots: number[],
  recorded: Float64Array[],
  index: number,
  gridDates: number,
  dates: number,
): void {
  for (let date = 1; date < spots.length; date++) {
    const position = (date * gridDates) / dates;
    const next = Math.ceil(position);
    const before = next > 1 ? recorded[next - 2][index] : spots[0];
    const share = next - position;
    spots[date] = share * before + (1 - share) * recorded[next - 1][index];
  }
}
