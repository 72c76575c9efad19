import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { describe, expect, it } from 'vitest';
import { withCpuTime } from '../src/cpu-clock';
import { kindOf, WarmUp } from '../src/warm-up';

const THRICE = { longestSeconds: Infinity, cpuSeconds: Infinity, repeats: 3 };

/** Each call gives the next of these times, and its own number as the estimate. */
function runsOf(...times) {
  let calls = 0;
  return () => {
    const cpuSeconds = times[calls++];
    if (cpuSeconds === undefined) throw new Error('It failed this time');
    return { estimate: calls, cpuSeconds };
  };
}

describe('warming up', () => {
  it('keeps the first result with the last time, once for each kind', async () => {
    let announced = 0;
    const warmUp = new WarmUp(async () => void announced++);
    const run = runsOf(900, 100, 200, 300, 400, 500, 600, 700, 800);
    expect(await warmUp.time('a', THRICE, run)).toEqual({ estimate: 1, cpuSeconds: 300 });
    expect(await warmUp.time('a', THRICE, run)).toEqual({ estimate: 5, cpuSeconds: 400 });
    expect(await warmUp.time('b', THRICE, run)).toEqual({ estimate: 6, cpuSeconds: 800 });
    expect(announced).toBe(6);
  });

  it('repeats no long run, and loses no result to a repeat that fails', async () => {
    const warmUp = new WarmUp(async () => {});
    const first = { estimate: 1, cpuSeconds: 900 };
    expect(await warmUp.time('a', { ...THRICE, longestSeconds: 0 }, runsOf(900, 1, 1, 1))).toEqual(first);
    expect(await warmUp.time('b', THRICE, runsOf(900))).toEqual(first);
  });

  it('repeats a run that took much fresh memory', async () => {
    const warmUp = new WarmUp(async () => {});
    await warmUp.time('a', THRICE, runsOf(1, 1, 1, 1));
    const run = runsOf(0.05, 0.01);
    let memory;
    const greedy = () => ((memory ??= Buffer.alloc(1024 * process.resourceUsage().maxRSS, 1)), run());
    expect(await warmUp.time('a', THRICE, greedy)).toEqual({ estimate: 1, cpuSeconds: 0.01 });
  });

  it("takes a book's trades for one kind, unless they run other code", () => {
    const trade = (fields, more) =>
      kindOf({ model: { type: 'heston' }, contract: { type: 'barrier', knock: 'out', ...fields }, ...more });
    const usual = trade({ strike: 1, maturity: 1, monitoring: [1, 2] });
    expect(trade({ strike: 2, maturity: '2027-01-04', monitoring: ['1M'], label: 'x' }, { label: 'T7' })).toBe(usual);
    expect(trade({ knock: 'in' })).not.toBe(trade({}));
    expect(trade({}, { greeks: ['delta'] })).not.toBe(trade({}, { greeks: ['vega'] }));
  });
});

it.runIf(process.platform === 'linux')("a run's time leaves out what other threads do meanwhile", async () => {
  const done = new Int32Array(new SharedArrayBuffer(8));
  const source = `
    const done = require('node:worker_threads').workerData;
    Atomics.wait(done, 0, 0);
    const used = ({ user, system } = process.cpuUsage()) => user + system;
    for (const before = used(); used() < before + 200_000; );
    Atomics.store(done, 1, 1);
    Atomics.notify(done, 1);`;
  await once(new Worker(source, { eval: true, workerData: done }), 'online');
  const { cpuSeconds } = withCpuTime(() => {
    Atomics.store(done, 0, 1);
    Atomics.notify(done, 0);
    return { woken: Atomics.wait(done, 1, 0) };
  });
  expect(cpuSeconds).toBeGreaterThan(0);
  expect(cpuSeconds).toBeLessThan(0.1);
});
