// A contract that misbehaves to order. The test talks to it through files in the folder that TROUBLE_FOLDER names.
import { appendFileSync, existsSync } from 'node:fs';
import { defineContract } from 'tailrun';

const file = (name) => `${process.env.TROUBLE_FOLDER}/${name}`;
const hoard = [];

const TROUBLES = {
  none() {},
  throws() {
    if (!existsSync(file('mended'))) throw new Error('Bad \0 payoff');
  },
  exits: () => process.exit(3),
  hangs() {
    for (;;) nap();
  },
  fillsHeap() {
    for (;;) hoard.push(new Array(1e6).fill(0.5));
  },
  fillsBuffers() {
    for (;;) hoard.push(Buffer.alloc(1e7, 1), nap());
  },
  /** Notes that it has started, and in which process, and ends when it is told to. */
  waits() {
    if (existsSync(file('go'))) return;
    appendFileSync(file('started'), `${process.pid}\n`);
    while (!existsSync(file('go'))) nap();
  },
};

/** Blocks the thread as a computation does, without using a core. */
function nap() {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
}

export default defineContract({
  type: 'troubled',
  parameters: { strike: { type: 'number' }, trouble: { type: 'choice', choices: Object.keys(TROUBLES) } },
  payoff({ spots }, { strike, trouble }) {
    TROUBLES[trouble]();
    return Math.max(spots[spots.length - 1] - strike, 0);
  },
});
