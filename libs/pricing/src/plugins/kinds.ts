// The three kinds of plug-in, and which of them a point uses.
import { isRecord } from '../read-fields';
import type { EstimatorPlugin } from './own-estimator';
import type { ModelPlugin } from './own-model';
import type { ContractPlugin } from './plugin';

/** What `defineModel`, `defineContract` or `defineEstimator` returns. */
export type AnyPlugin = ModelPlugin | ContractPlugin | EstimatorPlugin;

export type InputOf<Plugin extends AnyPlugin> = NonNullable<Plugin['~input']>;
export type ModelInputOf<Plugin> = NonNullable<Extract<Plugin, ModelPlugin>['~model']>;
export type EstimatorInputOf<Plugin> = NonNullable<Extract<Plugin, EstimatorPlugin>['~estimator']>;

export const PLUGIN_SECTIONS = ['model', 'contract', 'estimator'] as const;
export type PluginSection = (typeof PLUGIN_SECTIONS)[number];

/** Whether a value came from one of those, of this or of another copy of the package. */
export function isPlugin(value: unknown): value is AnyPlugin {
  if (!isRecord(value) || typeof value.hash !== 'string') return false;
  return [value.step, value.payoff, value.run].some((work) => typeof work === 'function');
}

export function sectionOf(plugin: AnyPlugin): PluginSection {
  return 'payoff' in plugin ? 'contract' : 'step' in plugin ? 'model' : 'estimator';
}

/** Those that define some of these sections of a point, in the order of the sections. */
export function pluginsUsedBy(
  point: Partial<Record<PluginSection, { type: string }>>,
  plugins: readonly AnyPlugin[] = [],
): AnyPlugin[] {
  return PLUGIN_SECTIONS.flatMap(
    (section) => plugins.find((plugin) => plugin.type === point[section]?.type && sectionOf(plugin) === section) ?? [],
  );
}

/** Experiment files ignore letter case, hyphens and underscores, so names that differ only in those clash. */
export function sameName(first: string, second: string): boolean {
  const fold = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');
  return fold(first) === fold(second);
}
