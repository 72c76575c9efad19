import type { z } from 'zod';
import type { ContractDefinition } from '../contracts/definition';
import { contracts } from '../contracts/registry';
import type { EstimatorDefinition } from '../estimators/definition';
import { estimators } from '../estimators/registry';
import type { ModelDefinition } from '../models/definition';
import { models } from '../models/registry';
import { contractDefinition } from '../plugins/contract';
import { estimatorDefinition } from '../plugins/estimator';
import { isPlugin, sameName, sectionOf, type AnyPlugin, type PluginSection } from '../plugins/kinds';
import { modelDefinition } from '../plugins/model';
import { withLabelField } from './labels';
import { simulationSchema, type PricingOptions } from './point';

/** Every definition, by section and `type`. */
export interface Catalogue {
  model: ReadonlyMap<string, ModelDefinition>;
  contract: ReadonlyMap<string, ContractDefinition>;
  estimator: ReadonlyMap<string, EstimatorDefinition>;
}

function byType<Definition extends { schema: z.ZodObject }>(
  definitions: readonly Definition[],
): Map<string, Definition> {
  return new Map(definitions.map((definition) => [definition.schema.shape.type.value, definition]));
}

const builtIn: Catalogue = {
  model: byType<ModelDefinition>(models),
  contract: byType<ContractDefinition>(contracts),
  estimator: byType<EstimatorDefinition>(estimators),
};

/** Throws a TypeError unless all are plug-ins, with a type each in their section. */
export function catalogueOf({ plugins = [] }: PricingOptions): Catalogue {
  if (!Array.isArray(plugins) || !plugins.every(isPlugin)) {
    throw new TypeError('plugins must be a list of what defineModel, defineContract or defineEstimator returns');
  }
  return {
    model: withPlugins('model', builtIn.model, plugins, modelDefinition),
    contract: withPlugins('contract', builtIn.contract, plugins, contractDefinition),
    estimator: withPlugins('estimator', builtIn.estimator, plugins, estimatorDefinition),
  };
}

/** Schemas are slow to build, and others cache by their identity. */
const known = new WeakMap<AnyPlugin, unknown>();

/** A plug-in takes the place of a built-in definition of the same name. */
function withPlugins<Definition>(
  section: PluginSection,
  definitions: ReadonlyMap<string, Definition>,
  plugins: readonly AnyPlugin[],
  definitionOf: (plugin: never) => Definition,
): ReadonlyMap<string, Definition> {
  const own = plugins.filter((plugin) => sectionOf(plugin) === section);
  if (own.length === 0) return definitions;
  const all = new Map([...definitions].filter(([name]) => !own.some(({ type }) => sameName(type, name))));
  for (const plugin of own) {
    if (own.some((other) => other !== plugin && sameName(other.type, plugin.type))) {
      throw new TypeError(`Two plug-ins define the ${section} "${plugin.type}". Rename one, or leave one out`);
    }
    if (!known.has(plugin)) known.set(plugin, definitionOf(plugin as never));
    all.set(plugin.type, known.get(plugin) as Definition);
  }
  return all;
}

export interface SectionSchemas {
  model: Record<string, z.ZodObject>;
  contract: Record<string, z.ZodObject>;
  estimator: Record<string, z.ZodObject>;
  simulation: z.ZodObject;
}

/** The schema of each `type` of each section. */
export function sectionSchemas(options: PricingOptions = {}): SectionSchemas {
  const { model, contract, estimator } = catalogueOf(options);
  const schemas = (definitions: ReadonlyMap<string, { schema: z.ZodObject }>): Record<string, z.ZodObject> =>
    Object.fromEntries([...definitions].map(([type, { schema }]) => [type, withLabelField(schema)]));
  return {
    model: schemas(model),
    contract: schemas(contract),
    estimator: schemas(estimator),
    simulation: simulationSchema,
  };
}
