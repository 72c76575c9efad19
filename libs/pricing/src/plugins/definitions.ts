// Turns plug-ins into definitions like those of the built-in contracts.
import type { ContractDefinition } from '../contracts/definition';
import { issueAt, type PointIssue } from '../errors';
import { POINT_LIMITS } from '../limits';
import { isContractPlugin, sameName } from './define-contract';
import { messageOf, pluginMonitor } from './monitor';
import { contractSchema } from './parameters';
import type { ContractPlugin, Schedule } from './plugin';

/** Schemas are slow to build, and others cache by their identity. */
const known = new WeakMap<ContractPlugin, ContractDefinition>();

/** Throws a TypeError unless all are plug-ins, with a type each. */
export function pluginDefinitions(plugins: readonly ContractPlugin[]): ContractDefinition[] {
  if (!Array.isArray(plugins) || !plugins.every(isContractPlugin)) {
    throw new TypeError('plugins must be a list of what defineContract returns');
  }
  return plugins.map((plugin) => {
    if (plugins.some((other) => other !== plugin && sameName(other.type, plugin.type))) {
      throw new TypeError(`Two plug-ins define the contract "${plugin.type}". Rename one, or leave one out`);
    }
    const definition = known.get(plugin) ?? definitionOf(plugin);
    known.set(plugin, definition);
    return definition;
  });
}

function definitionOf(plugin: ContractPlugin): ContractDefinition {
  const valuesOf = ({ type, ...values }: Record<string, unknown>): Schedule => values as unknown as Schedule;
  return {
    schema: contractSchema(plugin),
    assets: plugin.assets ?? 1,
    check: (spec, assets) => [...checkLength(valuesOf(spec), assets), ...ownCheck(plugin, valuesOf(spec), assets)],
    contract(spec, model) {
      const values = valuesOf(spec);
      const { maturity, monitoring } = values;
      return { maturity, monitoring, monitor: (grid) => pluginMonitor(plugin, values, model, grid) };
    },
  };
}

function checkLength({ monitoring }: Schedule, assets: number): PointIssue[] {
  if (monitoring * assets <= POINT_LIMITS.pluginSpots) return [];
  const message = `gives ${monitoring * assets} spots a path with ${assets} assets, beyond a plug-in's limit of ${POINT_LIMITS.pluginSpots}`;
  return issueAt('monitoring', message);
}

function ownCheck(plugin: ContractPlugin, values: Schedule, assets: number): PointIssue[] {
  try {
    const message: unknown = plugin.check?.(values, assets);
    return typeof message === 'string' && message !== '' ? [{ path: [], message }] : [];
  } catch (error) {
    return [{ path: [], message: `the check of ${plugin.type} threw: ${messageOf(error)}` }];
  }
}
