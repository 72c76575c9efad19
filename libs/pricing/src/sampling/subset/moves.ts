import { exp } from '@tailrun/kernels';
import type { Move } from './chains';

const TARGET_ACCEPTANCE = 0.35;
const FIRST_WIDTH = 0.6;
/** The acceptance rate falls by about a third for each factor e in the width, so one group nearly sets it right. */
const ADAPTATION_GAIN = 2.5;
/** Into how many spans each move of the detail cuts the path. */
const SPAN_COUNTS = [4, 16];
const SHORTEST_SPAN = 4;

/** A move whose width follows its acceptance rate. */
export class AdaptiveMove implements Move {
  width = FIRST_WIDTH;
  private tried = 0;
  private accepted = 0;

  constructor(readonly span?: number) {}

  count(tried: number, accepted: number): void {
    this.tried += tried;
    this.accepted += accepted;
  }

  /** Adjusts the width to what has been counted since the last time, and more gently with each group of a level. */
  adapt(groupsSoFar: number): void {
    if (this.tried === 0) return;
    const surplus = this.accepted / this.tried - TARGET_ACCEPTANCE;
    this.width = Math.min(this.width * exp((ADAPTATION_GAIN * surplus) / Math.sqrt(groupsSoFar)), 1);
    this.tried = this.accepted = 0;
  }
}

/** The moves that a chain takes in turn: of the whole path, and of ever finer detail. */
export function movesFor(steps: number): AdaptiveMove[] {
  const spans = SPAN_COUNTS.map((count) => Math.ceil(steps / count)).filter((span) => span >= SHORTEST_SPAN);
  return [new AdaptiveMove(), ...spans.map((span) => new AdaptiveMove(span))];
}
