// A call whose paths take time without using a core, so that a test keeps many workers in mid-run on a small machine.
import { defineContract } from 'tailrun';

const never = new Int32Array(new SharedArrayBuffer(4));

export default defineContract({
  type: 'sleepy-call',
  parameters: { strike: { type: 'number' }, napMs: { type: 'number' } },
  payoff({ spots }, { strike, napMs }) {
    // Only workers sleep. The check of their results need not.
    if (process.env.TAKE_NAPS) Atomics.wait(never, 0, 0, napMs);
    return Math.max(spots[spots.length - 1] - strike, 0);
  },
});
