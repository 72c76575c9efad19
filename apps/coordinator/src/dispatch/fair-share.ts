/** An experiment, as it stands towards one queue. */
export interface Contender {
  priority: number;
  /** Core time that it has had, and that its batches now out are expected to take. */
  servedSeconds: number;
  /** Has had no batch since it was submitted or resumed. */
  isNew: boolean;
  hasBacklog: boolean;
  /** Batches out on this queue. */
  batches: number;
  /** Batches out on other queues, whose workers are in part the same. */
  batchesElsewhere: number;
}

/**
 * Who gets the next batch, if the queue has room. The highest priority goes first, and within it the least served.
 *
 * `window` bounds the batches out. Those of lower priority do not count, as the queue serves them last. Nor can equals
 * keep out one that is short of its share: its batch is let in, up to twice the window, and overtakes theirs.
 */
export function nextTurn<Entrant extends Contender>(
  contenders: readonly Entrant[],
  window: number,
): { contender: Entrant; overtakes: boolean } | null {
  const waiting = contenders.filter(({ hasBacklog }) => hasBacklog);
  if (waiting.length === 0) return null;
  const contender = waiting.reduce((best, other) => (goesBefore(other, best) ? other : best));

  const betters = contenders.filter(({ priority }) => priority > contender.priority);
  const equals = contenders.filter(({ priority }) => priority === contender.priority);
  const room = window - betters.reduce((sum, { batches, batchesElsewhere }) => sum + batches + batchesElsewhere, 0);
  const taken = equals.reduce((sum, { batches }) => sum + batches, 0);
  if (taken < room) return { contender, overtakes: contender.isNew };

  const share = room / equals.filter(({ hasBacklog, batches }) => hasBacklog || batches > 0).length;
  return contender.batches < share && taken < 2 * room ? { contender, overtakes: true } : null;
}

function goesBefore(one: Contender, other: Contender): boolean {
  if (one.priority !== other.priority) return one.priority > other.priority;
  if (one.isNew !== other.isNew) return one.isNew;
  return one.servedSeconds < other.servedSeconds;
}
