import type { PluginIdentity, Warning } from '@tailrun/documents';
import { hashesIn } from '@tailrun/experiment';
import { readBacklogStates, readQueuedPluginSets, type Experiment, type Sql } from '@tailrun/store';
import type { Capacity } from '../capacity';

/** A notice for each plug-in that no worker has, and for each set of them that workers have only apart. */
export async function missingPlugins(sql: Sql, { id, plugins }: Experiment, capacity: Capacity): Promise<Warning[]> {
  const isServed = (pluginSet: string): boolean => capacity.coresFor(pluginSet) > 0;
  const messages = plugins
    .filter(({ hash }) => !isServed(hash))
    .map(
      (plugin) =>
        `No worker has this experiment's module for ${nameOf(plugin)} (hash ${plugin.hash.slice(0, 12)}). ` +
        'Start one with --plugin and that very file.',
    );

  const sets = new Set(plugins.map(({ hash }) => hash)).size > 1 ? await waitingPluginSets(sql, id) : [];
  for (const hashes of sets.filter((pluginSet) => !isServed(pluginSet)).map(hashesIn)) {
    if (hashes.length === 1) continue;
    const names = plugins.filter(({ hash }) => hashes.includes(hash)).map(nameOf);
    messages.push(
      `Some points need ${new Intl.ListFormat('en-GB').format(names)} together, and no worker has them all. ` +
        'Start one with --plugin for each of those files.',
    );
  }
  return messages.map((message) => ({ code: 'missing-plugin', message }));
}

function nameOf({ type, section }: PluginIdentity): string {
  return `the ${section ?? 'contract'} "${type}"`;
}

async function waitingPluginSets(sql: Sql, id: string): Promise<string[]> {
  const inBacklog = (await readBacklogStates(sql, [id])).flatMap(({ plugins }) => plugins);
  return [...new Set([...inBacklog, ...(await readQueuedPluginSets(sql, id))])].sort();
}
