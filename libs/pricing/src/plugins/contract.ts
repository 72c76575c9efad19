// Turns a plug-in contract into a definition like those of the built-in ones.
import type { ContractDefinition } from '../contracts/definition';
import { issueAt, type PointIssue } from '../errors';
import { POINT_LIMITS } from '../limits';
import { ownCheck } from './failure';
import { pluginMonitor } from './monitor';
import { contractSchema } from './parameters';
import type { ContractPlugin, Schedule } from './plugin';

export function contractDefinition(plugin: ContractPlugin): ContractDefinition {
  const valuesOf = ({ type, ...values }: Record<string, unknown>): Schedule => values as unknown as Schedule;
  return {
    schema: contractSchema(plugin),
    assets: plugin.assets ?? 1,
    check: (spec, assets) => [
      ...checkLength(valuesOf(spec), assets),
      ...ownCheck(plugin, () => plugin.check?.(valuesOf(spec), assets)),
    ],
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
