// What it takes to integrate over a step's first normal, or to draw it given that the path survives.
import type { Column } from '@tailrun/kernels';
import type { Block } from '../problem/block';
import { Capability } from '../problem/capability';
import type { Interval } from '../problem/contract';
import type { Step } from '../problem/grid';

/**
 * Given the other drivers, the log return after a step is Gaussian in the first. This takes the step as if that normal
 * were 0, and writes the standard deviation that it would have added.
 */
export type StepToMean = (block: Block, step: Step, deviation: Column) => void;
export const gaussianStep = new Capability<StepToMean>('steps that are Gaussian in the log spot');

/** The log returns of the first asset above (side 1) or below (side −1) a level. */
export interface Threshold {
  level: number;
  side: number;
}

/** Writes the chance that a step ends beyond a threshold, were its first normal the block's + `unknown` × a fresh one. */
export type ChanceBeyond = (block: Block, step: Step, out: Column, threshold: Threshold, unknown: number) => void;
/** For the schemes whose steps are not Gaussian. */
export const chanceBeyond = new Capability<ChanceBeyond>('steps whose distribution function is known');

/** Writes the first normal at which a step ends on a level of the log return. It is finite, however far the level. */
export type NormalAtLevel = (block: Block, step: Step, out: Column, level: number) => void;
/** For a model of one driver whose step is not Gaussian. */
export const risingStep = new Capability<NormalAtLevel>('steps that rise with their normal');

export const digitalPayoff = new Capability<Threshold & { payout: number }>('a fixed payout beyond a strike');

export interface Corridor {
  /** Where a path must be at the end of a step if it is to pay, or undefined if it may be anywhere. */
  bounds(step: Step): Interval | undefined;
  /** The column of the state that is positive once a path has left. */
  breach(block: Block): Column;
  /** The column of the state that holds the chance of no touch so far, if crossings are weighted. */
  survival(block: Block): Column | undefined;
}
export const corridor = new Capability<Corridor>('a knock-out barrier with no rebate');

/** Offered with `gaussianStep` where nothing in a step depends on the log return, so that its noise can be added later. */
export const additiveNoise = new Capability<true>('steps that do not depend on the spot');

/** amount × exp(power × the final log return) */
export interface Term {
  amount: number;
  power: number;
}

/** What a contract writes to `block.payoff` and `block.paying`, as sums of terms that count beyond a threshold. */
export interface FinalTerms extends Threshold {
  payoff: readonly Term[];
  paying: readonly Term[];
}

/**
 * Offered by a monitor that settles on the final spot alone: on every path, or on those past its `firstPassage` if it has
 * one. Whatever wraps such a monitor and changes what it pays must change these terms too, or withdraw them.
 */
export const finalTerms = new Capability<FinalTerms>('a payoff that depends on the final spot alone');

/** Offered where the first normal has no effect: from the `firstPassage` on, or at all if there is none. */
export const integratedNoise = new Capability<true>('a first normal that is integrated out');

/** Replaces `block.stepVariance` by that with which the bridge over the step heads for a barrier, and clears `stepSkew`. */
export const skewedBridge = new Capability<(block: Block) => void>('a bridge that allows for the skew');
