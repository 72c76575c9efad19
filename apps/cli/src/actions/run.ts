import { ApiError, type TailrunClient } from '@tailrun/client';
import { pluginsOf, type Plan } from '@tailrun/experiment';
import type { AnyPlugin } from '@tailrun/pricing';
import { loadPlugins } from '@tailrun/compute/plugins';
import type { ComputeOptions, FormatOptions } from '../commands/options';
import { pluginFiles } from '../environment';
import { badInput } from '../exit';
import { catchInterrupts } from '../interrupt';
import { withSession } from '../session';
import { note } from '../terminal/output';
import { printPlan } from './dry-run';
import { openFile, type Overrides } from './experiment-file';
import { detach, follow } from './follow';

interface RunOptions extends Overrides, ComputeOptions, FormatOptions {
  dryRun?: true;
  detach?: true;
  fresh?: true;
}

/** The coordinator checks every row of a book. Doing so twice would nearly double the time to submit a long one. */
const ROWS_CHECKED_HERE = 200;

export async function run(file: string, options: RunOptions): Promise<void> {
  const plugins = await loadPlugins(pluginFiles(options.plugin));
  const planner = await openFile(file, options, plugins);
  // Only all the points can tell which plug-ins are in use.
  const plan = await planner(options.dryRun || plugins.length > 0 ? undefined : ROWS_CHECKED_HERE);
  for (const { message } of plan.warnings) note(`Warning: ${message}`);
  if (options.dryRun) return printPlan(plan, plugins, options.format);

  await withSession(
    async (session) => {
      if (!session.isOwn) await refuseOtherVersions(session.client, plan, plugins);
      const interruption = catchInterrupts();
      const info = await session.client.submit(plan.spec, { fresh: options.fresh }).catch(async (error: unknown) => {
        // If a later row is at fault, only the file can show where.
        if (error instanceof ApiError && error.status === 400) await planner();
        throw error;
      });
      if (options.detach) return detach(session, info, options);
      return follow(session, info, { ...options, interruption, pausesOnInterrupt: true });
    },
    { ...options, computes: !options.detach },
  );
}

/** Code never travels, so a cluster would price the experiment with its own copy of a plug-in, not the user's. */
async function refuseOtherVersions(client: TailrunClient, plan: Plan, plugins: AnyPlugin[]): Promise<void> {
  const used = pluginsOf(plan, { plugins });
  if (used.length === 0) return;
  const theirs = await client.check(plan.spec).then(
    (check) => check.plugins,
    (error: unknown) => {
      // The plan has passed with the user's modules, so a refusal means that the coordinator has others or none.
      if (error instanceof ApiError && error.status === 400) return [];
      throw error;
    },
  );
  const differing = used.find(({ hash }) => !theirs.some((plugin) => plugin.hash === hash));
  if (!differing) return;
  throw badInput(
    `The coordinator does not have your version of the plug-in ${differing.type}. ` +
      'Restart it and the workers with your module, or pass --plugin a copy of theirs.',
  );
}
