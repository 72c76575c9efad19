import type { ComputeOptions, FormatOptions } from '../commands/options';
import { catchInterrupts } from '../interrupt';
import { reportStarted } from '../local/background';
import { outageLimitMs, withSession } from '../session';
import { follow } from './follow';

export async function wait(id: string, options: ComputeOptions & FormatOptions & { background?: true }): Promise<void> {
  await withSession(
    async (session) => {
      const interruption = catchInterrupts();
      if (!options.background) {
        const info = await session.client.experiment(id);
        return follow(session, info, { ...options, interruption, pausesOnInterrupt: false });
      }
      reportStarted();
      const giveUpAfterMs = outageLimitMs(session, 600_000);
      for await (const { status } of session.client.watch(id, { signal: interruption, giveUpAfterMs })) {
        if (status === 'paused') break;
      }
    },
    { ...options, computes: true },
  );
}
