// Checks a user's definition, so that its mistakes show when it is loaded and not in some run.
import { z } from 'zod';
import { PluginFailure, type PointIssue } from '../errors';
import { POINT_LIMITS } from '../limits';
import { MARKET_FIELDS } from '../models/definition';
import { isRecord, readFields } from '../read-fields';
import { sameName, type PluginSection } from './kinds';
import type { EstimatorPlugin, OwnEstimator, OwnEstimatorInput } from './own-estimator';
import type { ModelPlugin, OwnModel, OwnModelInput } from './own-model';
import { parameterSchema, scheduleFields, valueSchema } from './parameters';
import type { AnyParameter, ContractPlugin, OwnContract, OwnInput, ParameterTable } from './plugin';

/** Makes a contract of your own, for `estimate` or as the export of a plug-in file. Throws a TypeError if it is malformed. */
export function defineContract<const Type extends string, const Table extends ParameterTable = Record<never, never>>(
  contract: OwnContract<Type, Table>,
): ContractPlugin<OwnInput<Type, Table>> {
  return checked('contract', contract);
}

/** Makes a model of your own, for `estimate` or as the export of a plug-in file. Throws a TypeError if it is malformed. */
export function defineModel<
  const Type extends string,
  const Table extends ParameterTable = Record<never, never>,
  const Assets extends number | 'any' = 1,
>(model: OwnModel<Type, Table, Assets>): ModelPlugin<OwnModelInput<Type, Table, Assets>> {
  return checked('model', model);
}

/** Makes an estimator of your own, for `estimate` or as the export of a plug-in file. Throws a TypeError if it is malformed. */
export function defineEstimator<const Type extends string, const Table extends ParameterTable = Record<never, never>>(
  estimator: OwnEstimator<Type, Table>,
): EstimatorPlugin<OwnEstimatorInput<Type, Table>> {
  return checked('estimator', estimator);
}

/** What a manifest says, beside the estimator that stands for it when points are checked. */
export interface ProgramDefinition {
  plugin: EstimatorPlugin;
  command: string[];
  files?: string[];
}

/** Throws a TypeError if the manifest is malformed. */
export function defineProgram(manifest: unknown): ProgramDefinition {
  const { command, files, ...estimator } = checked<EstimatorPlugin & ProgramDefinition>('program', manifest);
  const run = (): never => {
    throw new PluginFailure(`the program ${estimator.type} was not run: only the tailrun command runs programs`);
  };
  return { plugin: { ...estimator, run }, command, files };
}

interface Rules {
  schema: z.ZodObject;
  /** What it needs beside a type. */
  needs: string;
  /** The types of 1.0.0. Never add to them: a later one gives way to a plug-in, which may have had its name first. */
  reserved: string;
  /** The fields that it has without declaring them. */
  given: string[];
}

const callable = z.custom((value) => typeof value === 'function', 'must be a function');
const word = z.string().regex(/^[^\0]*$/, 'must be text');
const assets = z
  .union(
    [z.int().min(1).max(POINT_LIMITS.assets), z.literal('any')],
    `expected a number from 1 to ${POINT_LIMITS.assets}, or 'any'`,
  )
  .optional();

const named = z.strictObject({
  type: z
    .string()
    .regex(/^[a-z][a-z0-9-]{0,63}$/, 'must be up to 64 lower-case letters, digits and hyphens, such as my-note'),
  parameters: z.record(z.string(), parameterSchema).optional(),
});
// A plug-in may be spread into the definition of another, and brings its hash.
const scripted = named.extend({ check: callable.optional(), hash: z.string().optional() });

const ESTIMATOR_NAMES = {
  reserved: `auto mc antithetic control-variate qmc ams subset cross-entropy smc drift-is dynamic-is universal-is
    adaptive-mc mlmc optimised-is mlmc-is`,
  given: ['label'],
};

const RULES: Record<PluginSection | 'program', Rules> = {
  contract: {
    schema: scripted.extend({ assets, payoff: callable, shortfall: callable.optional() }),
    needs: 'a payoff',
    reserved: `european digital asian asian-digital lookback lookback-digital barrier
      spread outperformance-digital multistrike basket pyramid madonna`,
    given: Object.keys(scheduleFields),
  },
  model: {
    schema: scripted.extend({
      assets,
      drivers: z
        .union([z.int().min(1).max(POINT_LIMITS.pluginState), callable], 'expected a number above 0, or a function')
        .optional(),
      start: callable.optional(),
      step: callable,
    }),
    needs: 'a step',
    reserved: 'black-scholes heston kou multi-black-scholes',
    given: [...MARKET_FIELDS, 'spots', 'dividends', 'label'],
  },
  estimator: { schema: scripted.extend({ run: callable }), needs: 'a run', ...ESTIMATOR_NAMES },
  program: {
    schema: named.extend({
      command: z
        .array(z.union([word, z.number().transform(String)], 'must be text'), {
          error: 'must be a list such as [python3, price.py], since no shell splits it into words',
        })
        .refine(([file]) => file, 'must begin with the program to run'),
      files: z.array(word.min(1)).optional(),
    }),
    needs: 'a command',
    ...ESTIMATOR_NAMES,
  },
};

function checked<Plugin>(kind: keyof typeof RULES, definition: unknown): Plugin {
  const issues: PointIssue[] = [];
  const read = isRecord(definition) ? readFields('', RULES[kind].schema, definition, issues) : undefined;
  if (!isRecord(definition))
    issues.push({ path: [], message: `expected an object with a type and ${RULES[kind].needs}` });
  if (read) issues.push(...namingIssues(kind, read.type as string, (read.parameters ?? {}) as ParameterTable));
  if (issues.length === 0) return Object.freeze({ ...(definition as object), ...read, hash: '' }) as Plugin;

  const name = isRecord(definition) && typeof definition.type === 'string' ? ` "${definition.type}"` : '';
  const causes = issues.map(({ path, message }) =>
    [path.filter((step) => step !== '').join('.'), message].filter(Boolean).join(': '),
  );
  throw new TypeError(`The ${kind}${name} is not well defined. ${causes.join('; ')}`);
}

function namingIssues(kind: keyof typeof RULES, type: string, table: ParameterTable): PointIssue[] {
  const issues: PointIssue[] = [];
  const section = kind === 'program' ? 'estimator' : kind;
  const builtIn = RULES[kind].reserved.split(/\s+/).find((other) => sameName(other, type));
  if (builtIn) {
    issues.push({ path: ['type'], message: `clashes with the built-in ${section} ${builtIn}. Choose another` });
  }
  const parameters = Object.entries(table);
  for (const [index, [name, parameter]] of parameters.entries()) {
    const earlier = parameters.slice(0, index).map(([other]) => other);
    const message = nameFault(section, name, earlier) ?? parameterFault(parameter);
    if (message) issues.push({ path: ['parameters', name], message });
  }
  return issues;
}

function nameFault(section: PluginSection, name: string, earlier: string[]): string | undefined {
  if (!/^[A-Za-z]\w{0,63}$/.test(name))
    return 'must be named by up to 64 letters, digits and underscores, a letter first';
  if (name in Object.prototype) return 'has a name that JavaScript gives to every object. Choose another';
  if (['type', ...RULES[section].given].some((given) => sameName(given, name))) {
    return `is a field that every ${section} has already. Leave it out`;
  }
  const twin = earlier.find((other) => sameName(other, name));
  return twin && `cannot be told from ${twin}, since experiment files ignore letter case and underscores`;
}

function parameterFault(parameter: AnyParameter): string | undefined {
  const { min = -Infinity, max = Infinity } = parameter as { min?: number; max?: number };
  if (min > max) return `has a min of ${min} above its max of ${max}`;
  if (parameter.default === undefined || valueSchema(parameter).safeParse(parameter.default).success) return undefined;
  return `has the default ${JSON.stringify(parameter.default)}, which is not one of its own values`;
}
