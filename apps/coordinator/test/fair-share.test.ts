import { expect, test } from 'vitest';
import { nextTurn, type Contender } from '../src/dispatch/fair-share';

const CORES = 2;
const WINDOW = 6;

interface Entrant extends Contender {
  batchSeconds: number;
  arrivesAt: number;
  startedAt?: number;
  coreSeconds: number;
}

function entrant(batchSeconds: number, fields: Partial<Entrant> = {}): Entrant {
  const standing = { servedSeconds: 0, isNew: true, hasBacklog: false, batches: 0, batchesElsewhere: 0 };
  return { priority: 0, arrivesAt: 0, coreSeconds: 0, batchSeconds, ...standing, ...fields };
}

/** Plays endless experiments through a queue and its cores, in steps of 0.1 s. Gives the most batches ever out. */
function simulate(entrants: Entrant[], seconds: number): number {
  const queue: { owner: Entrant; rank: number }[] = [];
  let running: { owner: Entrant; endsAt: number }[] = [];
  let mostOut = 0;
  for (let step = 0; step < 10 * seconds; step++) {
    const now = step / 10;
    for (const { owner } of running.filter(({ endsAt }) => endsAt <= now + 1e-9)) owner.batches--;
    running = running.filter(({ endsAt }) => endsAt > now + 1e-9);
    for (const arriving of entrants.filter(({ arrivesAt }) => arrivesAt === now)) {
      const served = entrants.map((peer) => (peer.priority === arriving.priority ? peer.coreSeconds : 0));
      Object.assign(arriving, { hasBacklog: true, servedSeconds: Math.max(...served) });
    }
    for (let turn = nextTurn(entrants, WINDOW); turn; turn = nextTurn(entrants, WINDOW)) {
      const owner = turn.contender;
      Object.assign(owner, { isNew: false, batches: owner.batches + 1 });
      owner.servedSeconds += owner.batchSeconds;
      queue.push({ owner, rank: owner.priority + Number(turn.overtakes) });
    }
    mostOut = Math.max(mostOut, queue.length + running.length);
    queue.sort((a, b) => b.rank - a.rank);
    for (const { owner } of queue.splice(0, CORES - running.length)) {
      owner.startedAt ??= now;
      running.push({ owner, endsAt: now + owner.batchSeconds });
    }
    for (const { owner } of running) owner.coreSeconds += 0.1;
  }
  return mostOut;
}

test('one experiment fills the window and no more', () => {
  expect(simulate([entrant(0.5)], 10)).toBe(WINDOW);
});

test('equals get equal core time, however long their runs', () => {
  const entrants = [entrant(0.5), entrant(20), entrant(3)];
  simulate(entrants, 3000);
  for (const { coreSeconds } of entrants) expect(Math.abs(coreSeconds / 2000 - 1)).toBeLessThan(0.05);
});

test('a newcomer gets the next free core, ahead of the batches that wait', () => {
  const [huge, small] = [entrant(4), entrant(0.1, { arrivesAt: 101 })];
  simulate([huge, small], 120);
  expect(small.startedAt).toBe(104);
});

test('a higher priority takes every core', () => {
  const [low, high] = [entrant(0.5), entrant(0.5, { priority: 5, arrivesAt: 10 })];
  simulate([low, high], 110);
  expect(low.coreSeconds).toBeCloseTo(20);
  expect(high.coreSeconds).toBeCloseTo(200);
});

test('a crowd of experiments keeps the queue bounded, and each gets its turn', () => {
  const crowd = Array.from({ length: 100 }, () => entrant(0.5));
  expect(simulate(crowd, 30)).toBeLessThanOrEqual(2 * WINDOW);
  expect(crowd.filter(({ startedAt }) => startedAt === undefined)).toEqual([]);
});
