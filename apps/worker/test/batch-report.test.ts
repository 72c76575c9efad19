import type { Answer, Fault, Task } from '@tailrun/compute';
import { failedRun } from '@tailrun/documents';
import { runSeed } from '@tailrun/experiment';
import { REFERENCE_RUN, runRange, type ClaimedBatch, type RunRange } from '@tailrun/store';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { reportOn, tasksOf } from '../src/batch-report';

const seeding = { seed: 1, commonRandomNumbers: false };
const crash: Fault = { type: 'crash', cause: 'It crashed' };

function report(ranges: RunRange[], answered: number, fault: Fault | null) {
  const points = Object.fromEntries(ranges.map(({ point }) => [point, { key: `key ${point}` }]));
  const answer = ({ point, run }: Task): Answer =>
    run === null
      ? { kind: 'reference', point, reference: { price: 1, method: 'known' } }
      : { kind: 'run', run: { ...failedRun({ point, run, seed: 0 }, ''), estimate: 1, error: null } };
  const answers = tasksOf(ranges).slice(0, answered).map(answer);
  return reportOn(
    { ...seeding, ranges, points } as ClaimedBatch,
    { answers, fault },
    { worker: 'w', processor: 'p', busySeconds: 1 },
  );
}

test('wherever a batch stops, each task is either stored or handed back', () => {
  const range = fc.record({ from: fc.integer({ min: REFERENCE_RUN, max: 3 }), length: fc.nat(4), faults: fc.nat(2) });
  const property = fc.property(
    fc.array(range, { minLength: 1 }),
    fc.nat(),
    fc.option(fc.constant(crash)),
    (shapes, stop, fault) => {
      const ranges = shapes.map(({ from, length, faults }, point) => ({
        ...runRange(point, from, from + length + 1),
        faults,
      }));
      const tasks = tasksOf(ranges);
      const { runs, outcome } = report(ranges, stop % tasks.length, fault);

      const names = (list: { point: number; run?: number | null }[]) =>
        list.map(({ point, run }) => `${point}/${run ?? null}`).sort();
      expect(names([...runs, ...outcome.references, ...tasksOf(outcome.unfinished)])).toEqual(names(tasks));
      expect(outcome.tallies.reduce((sum, { done, failed }) => sum + done + failed, 0)).toBe(runs.length);
    },
  );
  fc.assert(property, { seed: 2 });
});

test('a crash counts against its own run alone, and fails it the third time, with its seed', () => {
  expect(report([runRange(0, 0, 5)], 2, crash).outcome.unfinished).toEqual([
    { ...runRange(0, 2, 3), faults: 1 },
    runRange(0, 3, 5),
  ]);
  const { runs } = report([{ ...runRange(0, 2, 3), faults: 2 }], 0, crash);
  const seed = runSeed(seeding, 'key 0', 2);
  expect(runs).toMatchObject([
    { run: 2, seed, estimate: null, error: `It crashed. It was tried 3 times (seed ${seed}).` },
  ]);
});

test('a reference price that hangs or keeps crashing fails no run', () => {
  const first = runRange(0, REFERENCE_RUN, 4);
  for (const { runs, outcome } of [
    report([first], 0, { ...crash, type: 'limit' }),
    report([{ ...first, faults: 2 }], 0, crash),
  ]) {
    expect(runs).toEqual([]);
    expect(outcome).toMatchObject({ references: [{ point: 0, reference: null }], unfinished: [{ from: 0, to: 4 }] });
  }
});
