import type { TailrunClient } from '@tailrun/client';
import { nameWithId, runsDone, type ExperimentInfo } from '@tailrun/documents';
import { oneLine } from '@tailrun/documents/text';
import { isData, type ComputeOptions, type Format, type FormatOptions } from '../commands/options';
import { EXIT } from '../exit';
import { catchInterrupts } from '../interrupt';
import { withSession } from '../session';
import { allowSlowAnswers } from '../slow-answers';
import { printLines } from '../terminal/output';
import { printRecord } from '../terminal/records';
import { detach, follow } from './follow';
import { printInfo } from './results';

export async function halt(id: string, action: 'pause' | 'cancel', { format }: FormatOptions): Promise<void> {
  await withSession(async ({ client }) => printState(await client.control(id, action), format));
}

/** Makes a change that leaves runs to compute, and computes them unless a lasting coordinator will. */
export async function proceed(
  change: (client: TailrunClient) => Promise<ExperimentInfo>,
  options: ComputeOptions & FormatOptions & { detach?: true },
): Promise<void> {
  await withSession(
    async (session) => {
      const interruption = catchInterrupts();
      const info = await change(session.client);
      if (options.detach) return detach(session, info, options);
      if (!session.isOwn || options.cores === 0) return printState(info, options.format);
      return follow(session, info, { ...options, interruption, pausesOnInterrupt: true });
    },
    { ...options, computes: !options.detach },
  );
}

export async function replay(
  id: string,
  { point, run, plugin, format }: { point: number; run: number } & ComputeOptions & FormatOptions,
): Promise<void> {
  await allowSlowAnswers();
  const outcome = await withSession(({ client }) => client.replay(id, point, run), { plugin });
  if (!outcome.identical) process.exitCode = EXIT.failed;
  if (isData(format)) return printRecord(outcome, format);
  await printLines([
    `Point ${point}, run ${run}, seed ${outcome.seed}`,
    `  stored      ${outcome.stored}`,
    `  recomputed  ${outcome.recomputed}`,
    outcome.identical ? 'Every bit matches.' : 'They differ.',
  ]);
}

function printState(info: ExperimentInfo, format: Format): Promise<void> {
  if (isData(format)) return printInfo(info, format);
  return printLines([oneLine(`${nameWithId(info)} is ${info.status}: ${runsDone(info)}.`)]);
}
