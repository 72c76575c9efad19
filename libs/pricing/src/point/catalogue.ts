import type { z } from 'zod';
import type { ContractDefinition } from '../contracts/definition';
import { contracts } from '../contracts/registry';
import type { EstimatorDefinition } from '../estimators/definition';
import { estimators } from '../estimators/registry';
import type { ModelDefinition } from '../models/definition';
import { models } from '../models/registry';
import { sameName } from '../plugins/define-contract';
import { pluginDefinitions } from '../plugins/definitions';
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

/** A plug-in takes the place of a built-in definition of the same name. */
export function catalogueOf({ plugins = [] }: PricingOptions): Catalogue {
  if (plugins.length === 0) return builtIn;
  const own = byType(pluginDefinitions(plugins));
  const kept = [...builtIn.contract].filter(([name]) => !plugins.some(({ type }) => sameName(type, name)));
  return { ...builtIn, contract: new Map([...kept, ...own]) };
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
    Object.fromEntries([...definitions].map(([type, { schema }]) => [type, schema]));
  return {
    model: schemas(model),
    contract: schemas(contract),
    estimator: schemas(estimator),
    simulation: simulationSchema,
  };
}
