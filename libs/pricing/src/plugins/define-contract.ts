// Checks a user's definition, so that its mistakes show when it is loaded and not in some run.
import { z } from 'zod';
import type { PointIssue } from '../errors';
import { POINT_LIMITS } from '../limits';
import { isRecord, readFields } from '../read-fields';
import { scheduleFields, valueSchema } from './parameters';
import type { ContractPlugin, OwnContract, OwnInput, Parameter, ParameterTable } from './plugin';

/** The contracts of 1.0.0. Never add to it: a later one gives way to a plug-in, which may have had its name first. */
const RESERVED_TYPES = `european digital asian asian-digital lookback lookback-digital barrier
  spread outperformance-digital multistrike basket pyramid madonna`.split(/\s+/);

/** Makes a contract of your own, for `estimate` or as the export of a plug-in file. Throws a TypeError if it is malformed. */
export function defineContract<const Type extends string, const Table extends ParameterTable = Record<never, never>>(
  contract: OwnContract<Type, Table>,
): ContractPlugin<OwnInput<Type, Table>> {
  const issues = definitionIssues(contract);
  if (issues.length === 0) return Object.freeze({ ...(contract as unknown as OwnContract), hash: '' });
  const name = typeof contract?.type === 'string' ? ` "${contract.type}"` : '';
  const causes = issues.map(({ path, message }) => [path.join('.'), message].filter(Boolean).join(': '));
  throw new TypeError(`The contract${name} is not well defined. ${causes.join('; ')}`);
}

/** Whether a value came from `defineContract`, of this or of another copy of the package. */
export function isContractPlugin(value: unknown): value is ContractPlugin {
  return isRecord(value) && typeof value.hash === 'string' && typeof value.payoff === 'function';
}

/** Experiment files ignore letter case, hyphens and underscores, so names that differ only in those clash. */
export function sameName(first: string, second: string): boolean {
  const fold = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');
  return fold(first) === fold(second);
}

const callable = z.custom((value) => typeof value === 'function', 'must be a function');
const common = { description: z.string().optional(), default: z.unknown().optional() };
const bounds = { ...common, min: z.number().optional(), max: z.number().optional() };

const parameterSchema = z.discriminatedUnion(
  'type',
  [
    z.strictObject({ type: z.literal(['number', 'numbers']), ...bounds, percent: z.boolean().optional() }),
    z.strictObject({ type: z.literal('integer'), ...bounds }),
    z.strictObject({ type: z.literal('boolean'), ...common }),
    z.strictObject({ type: z.literal('choice'), ...common, choices: z.array(z.string().min(1)).min(1) }),
  ],
  "expected { type: … } with 'number', 'numbers', 'integer', 'boolean' or 'choice'",
);

const definitionSchema = z.strictObject({
  type: z
    .string()
    .regex(/^[a-z][a-z0-9-]{0,63}$/, 'must be up to 64 lower-case letters, digits and hyphens, such as my-note'),
  assets: z
    .union(
      [z.int().min(1).max(POINT_LIMITS.assets), z.literal('any')],
      `expected a number from 1 to ${POINT_LIMITS.assets}, or 'any'`,
    )
    .optional(),
  parameters: z.record(z.string(), parameterSchema).optional(),
  check: callable.optional(),
  payoff: callable,
  shortfall: callable.optional(),
  // A plug-in may be spread into the definition of another.
  hash: z.string().optional(),
});

function definitionIssues(contract: unknown): PointIssue[] {
  if (!isRecord(contract)) return [{ path: [], message: 'expected an object with a type and a payoff' }];
  const issues: PointIssue[] = [];
  const read = readFields('', definitionSchema, contract, issues);
  if (!read) return issues.map(({ path, message }) => ({ path: path.slice(1), message }));

  const builtIn = RESERVED_TYPES.find((type) => sameName(type, read.type));
  if (builtIn)
    issues.push({ path: ['type'], message: `clashes with the built-in contract ${builtIn}. Choose another` });

  const parameters = Object.entries((contract.parameters ?? {}) as ParameterTable);
  for (const [index, [name, parameter]] of parameters.entries()) {
    const earlier = parameters.slice(0, index).map(([other]) => other);
    const message = nameFault(name, earlier) ?? parameterFault(parameter);
    if (message) issues.push({ path: ['parameters', name], message });
  }
  return issues;
}

function nameFault(name: string, earlier: string[]): string | undefined {
  if (!/^[A-Za-z]\w{0,63}$/.test(name))
    return 'must be named by up to 64 letters, digits and underscores, a letter first';
  if (name in Object.prototype) return 'has a name that JavaScript gives to every object. Choose another';
  if (['type', ...Object.keys(scheduleFields)].some((given) => sameName(given, name))) {
    return 'is a field that every contract has already. Leave it out';
  }
  const twin = earlier.find((other) => sameName(other, name));
  return twin && `cannot be told from ${twin}, since experiment files ignore letter case and underscores`;
}

function parameterFault(parameter: Parameter): string | undefined {
  const { min = -Infinity, max = Infinity } = parameter as { min?: number; max?: number };
  if (min > max) return `has a min of ${min} above its max of ${max}`;
  if (parameter.default === undefined || valueSchema(parameter).safeParse(parameter.default).success) return undefined;
  return `has the default ${JSON.stringify(parameter.default)}, which is not one of its own values`;
}
