import { ApiError } from '@tailrun/client';
import { hasEnded, nameWithId, runsDone, shortId, type ExperimentInfo } from '@tailrun/documents';
import { isData, type ComputeOptions, type FormatOptions } from '../commands/options';
import { Exit, EXIT } from '../exit';
import { computeInBackground } from '../local/background';
import { outageLimitMs, type Session } from '../session';
import { note, printLines } from '../terminal/output';
import { ProgressDisplay } from '../terminal/progress';
import { printInfo, printResult } from './results';

/** Long enough for a coordinator or its database to restart. */
const OUTAGE_LIMIT_MS = 120_000;

interface FollowOptions extends FormatOptions {
  interruption: AbortSignal;
  /**
   * For the command that set the experiment going. Left unpaused, an experiment that its user gave up on
   * would take half the cores from the next one.
   */
  pausesOnInterrupt: boolean;
}

/** Shows progress until the experiment ends, then prints its result and sets the exit code by it. */
export async function follow(session: Session, start: ExperimentInfo, options: FollowOptions): Promise<void> {
  const last = await showProgress(session, start, options.interruption);
  if (!hasEnded(last.status)) throw new Exit(EXIT.interrupted, await leave(session, last, options));

  if (last.status !== 'completed' || last.progress.failed > 0) process.exitCode = EXIT.failed;
  await printResult(session.client, last.id, options.format);
  if (process.exitCode && isData(options.format)) note(`${nameWithId(last)} ${last.status}: ${runsDone(last)}.`);
}

/** Leaves the experiment going, and prints its id for scripts to wait on. */
export async function detach(
  { isOwn }: Session,
  info: ExperimentInfo,
  options: ComputeOptions & FormatOptions,
): Promise<void> {
  const needsProcess = isOwn && options.cores !== 0 && !hasEnded(info.status);
  if (needsProcess) await computeInBackground(info.id, options);
  else info.notices.forEach(({ message }) => note(message));
  note(`${nameWithId(info)}: ${runsDone(info)}. For the result: tailrun wait ${shortId(info.id)}`);
  await (isData(options.format) ? printInfo(info, options.format) : printLines([info.id]));
}

async function showProgress(session: Session, start: ExperimentInfo, signal: AbortSignal): Promise<ExperimentInfo> {
  const display = new ProgressDisplay();
  const onDisconnect = (error: Error): void =>
    display.announce([error instanceof ApiError ? error.message : 'The coordinator does not answer. Trying again…']);
  const giveUpAfterMs = outageLimitMs(session, OUTAGE_LIMIT_MS);
  let last = start;
  try {
    for await (last of session.client.watch(start.id, { signal, onDisconnect, giveUpAfterMs })) {
      const pause = last.status === 'paused' ? [`It is paused. To go on: tailrun resume ${shortId(last.id)}`] : [];
      display.announce([...last.notices.map(({ message }) => message), ...pause]);
      display.update(last);
    }
  } finally {
    display.clear();
  }
  return last;
}

/** Says what becomes of the experiment now that the user has interrupted, and how to go on. */
async function leave(session: Session, last: ExperimentInfo, options: FollowOptions): Promise<string> {
  const { client, isOwn, stopComputing } = session;
  const id = shortId(last.id);
  if (!isOwn) {
    return `Detached. ${nameWithId(last)} goes on.\n  To follow it: tailrun wait ${id}\n  To end it:    tailrun cancel ${id}`;
  }
  // Pausing fails if the experiment has just ended. Either way, nothing that is stored is lost.
  const paused = options.pausesOnInterrupt ? await client.control(last.id, 'pause').catch(() => last) : last;
  // The batches under way store their finished runs only when they are stopped, so the count is read after that.
  await stopComputing?.();
  const info = await client.experiment(last.id).catch(() => paused);
  const [state, command] = info.status === 'paused' ? ['Paused', 'resume'] : ['Left', 'wait'];
  return `${state} ${nameWithId(info)} with ${runsDone(info)}, all kept.\n  To go on: tailrun ${command} ${id}`;
}
