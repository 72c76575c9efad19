import type { Column } from '@tailrun/kernels';
import type { Block } from '../problem/block';
import { Capability } from '../problem/capability';
import type { Step } from '../problem/grid';

/** The column that, added to the first asset's log return, gives the sum of the model's own moves. */
export const dropsSoFar = new Capability<(block: Block) => Column>('a spot that drops by cash dividends');

/**
 * For a contract that watches continuously but lays no bridges. It has observed the step, and the log return has then
 * dropped from `block.stepStart`.
 */
export const observeDrop = new Capability<(block: Block, step: Step) => void>('its own way to see a dividend');
