// How plug-ins are named where they are stored, and where runs are sent to the workers that have them.
import type { PluginIdentity } from '@tailrun/documents';
import { pluginsUsedBy, sectionOf, type AnyPlugin, type Point, type PricingOptions } from '@tailrun/pricing';

export function identityOf(plugin: AnyPlugin): PluginIdentity {
  const [{ type, hash }, section] = [plugin, sectionOf(plugin)];
  return section === 'contract' ? { type, hash } : { type, hash, section };
}

/** The identities of the plug-ins that a plan uses. */
export function pluginsOf(
  { points }: { points: Iterable<{ point: Point }> },
  { plugins = [] }: PricingOptions,
): PluginIdentity[] {
  if (plugins.length === 0) return [];
  const used = new Set<AnyPlugin>();
  for (const { point } of points) for (const plugin of pluginsUsedBy(point, plugins)) used.add(plugin);
  return plugins.filter((plugin) => used.has(plugin)).map(identityOf);
}

/** Those among an experiment's plug-ins that define these sections of one of its points. */
export function identitiesUsedBy(
  sections: Parameters<typeof pluginsUsedBy>[0],
  identities: readonly PluginIdentity[],
): PluginIdentity[] {
  return identities.filter(({ type, section }) => sections[section ?? 'contract']?.type === type);
}

/**
 * The files that a point needs, as their hashes in order with a + between: '' for none. It is stored with the point
 * as its `plugin`, and names the queue of its runs.
 */
export function pluginSetOf(point: Point, { plugins }: PricingOptions): string {
  return [...new Set(pluginsUsedBy(point, plugins).map(({ hash }) => hash))].sort().join('+');
}

export function hashesIn(pluginSet: string): string[] {
  return pluginSet === '' ? [] : pluginSet.split('+');
}

export function hasPluginSet(loaded: readonly { hash: string }[], pluginSet: string): boolean {
  return hashesIn(pluginSet).every((needed) => loaded.some(({ hash }) => hash === needed));
}
