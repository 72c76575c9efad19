// What a contract can tell those who differentiate its price.
import { Capability } from '../problem/capability';

/** Whether today's spot has passed a level at which the price has a kink, where no warning says so. */
export const pastKink = new Capability<boolean>("a kink in today's spot");

/** The payoff is continuous in the path, also at its `firstPassage`, and today's spot is a part of that path. */
export const paysOnExtremum = new Capability<true>('a payoff that moves with the highest or lowest spot');
