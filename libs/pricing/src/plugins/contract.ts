// Turns a plug-in contract into a definition like those of the built-in ones.
import type { ContractDefinition } from '../contracts/definition';
import { issueAt, type PointIssue } from '../errors';
import { POINT_LIMITS } from '../limits';
import { countDates, type Schedule as WrittenSchedule } from '../problem/grid';
import { datesToCome, startsToday } from '../problem/schedule';
import { ownCheck } from './failure';
import { pluginMonitor } from './monitor';
import { contractSchema } from './parameters';
import type { ContractPlugin, Schedule } from './plugin';
import { Recording } from './recording';

export function contractDefinition(plugin: ContractPlugin): ContractDefinition {
  const scheduleOf = (spec: object): WrittenSchedule => spec as WrittenSchedule;
  const valuesOf = ({ type, ...values }: Record<string, unknown>): Schedule => ({
    ...scheduleOf(values),
    monitoring: countDates(scheduleOf(values).monitoring),
  });
  return {
    schema: contractSchema(plugin),
    assets: plugin.assets ?? 1,
    check: (spec, assets) => [
      ...checkToday(scheduleOf(spec)),
      ...checkLength(valuesOf(spec), assets),
      ...ownCheck(plugin, () => plugin.check?.(valuesOf(spec), assets)),
    ],
    contract(spec, model) {
      const [values, schedule] = [valuesOf(spec), datesToCome(scheduleOf(spec))];
      return { ...schedule, monitor: (grid) => pluginMonitor(plugin, values, new Recording(schedule, model, grid)) };
    },
  };
}

function checkToday(schedule: WrittenSchedule): PointIssue[] {
  if (!startsToday(schedule)) return [];
  return [{ path: ['monitoring', 0], message: "is today, whose spot begins every plug-in's path. Leave it out" }];
}

function checkLength({ monitoring }: Schedule, assets: number): PointIssue[] {
  if (monitoring * assets <= POINT_LIMITS.pluginSpots) return [];
  const message = `gives ${monitoring * assets} spots a path with ${assets} assets, beyond a plug-in's limit of ${POINT_LIMITS.pluginSpots}`;
  return issueAt('monitoring', message);
}
