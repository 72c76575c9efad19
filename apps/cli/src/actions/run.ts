import { collect, everyItem, type TailrunClient } from '@tailrun/client';
import type { Plan } from '@tailrun/experiment';
import type { ContractPlugin } from '@tailrun/pricing';
import { loadPlugins } from '@tailrun/worker/plugins';
import type { ComputeOptions, FormatOptions } from '../commands/options';
import { pluginFiles } from '../environment';
import { badInput } from '../exit';
import { catchInterrupts } from '../interrupt';
import { withSession } from '../session';
import { note } from '../terminal/output';
import { printPlan } from './dry-run';
import { planFile, type Overrides } from './experiment-file';
import { detach, follow } from './follow';

interface RunOptions extends Overrides, ComputeOptions, FormatOptions {
  dryRun?: true;
  detach?: true;
  fresh?: true;
}

export async function run(file: string, options: RunOptions): Promise<void> {
  const plugins = await loadPlugins(pluginFiles(options.plugin));
  const plan = await planFile(file, options, plugins);
  for (const { message } of plan.warnings) note(`Warning: ${message}`);
  if (options.dryRun) return printPlan(plan, plugins, options.format);

  await withSession(
    async (session) => {
      if (!session.isOwn) await refuseOtherVersions(session.client, plan, plugins);
      const interruption = catchInterrupts();
      const info = await session.client.submit(plan.spec, { fresh: options.fresh });
      if (options.detach) return detach(session, info, options);
      return follow(session, info, { ...options, interruption, pausesOnInterrupt: true });
    },
    { ...options, computes: !options.detach },
  );
}

/** Code never travels, so a cluster would price the experiment with its own copy of a plug-in, not the user's. */
async function refuseOtherVersions(client: TailrunClient, plan: Plan, plugins: ContractPlugin[]): Promise<void> {
  const used = plugins.filter(({ type }) => plan.points.some(({ point }) => point.contract.type === type));
  if (used.length === 0) return;
  const theirs = (await collect(everyItem((cursor) => client.workers({ cursor })))).flatMap(({ plugins }) => plugins);
  for (const { type, hash } of used) {
    const hashes = theirs.filter((plugin) => plugin.type === type).map((plugin) => plugin.hash);
    if (hashes.length > 0 && !hashes.includes(hash)) {
      throw badInput(
        `The workers have another version of the plug-in ${type} than yours. ` +
          'Restart the coordinator and the workers with your module, or pass --plugin a copy of theirs.',
      );
    }
  }
}
