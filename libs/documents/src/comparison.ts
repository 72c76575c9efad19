// How a comparison is shown. It stays apart from the schemas, which the dashboard does not load.
import { formatParameter } from './format';
import type { Comparison, ComparisonGroup } from './history';
import { describeAmong } from './names';
import { pointAsOutput } from './outputs';

/** The groups of prices, and then those of outputs, whose points show that output in the place of their price. */
export function groupsToShow({ groups, outputGroups = [] }: Comparison): ComparisonGroup[] {
  const ofOutputs = outputGroups.map((group) => ({
    ...group,
    entries: group.entries.map((entry) => ({ ...entry, point: pointAsOutput(entry.point, group.output) })),
  }));
  return [...groups, ...ofOutputs];
}

/** Names each of these groups by what sets it apart. */
export function describeGroups(groups: readonly ComparisonGroup[]): (group: ComparisonGroup) => string[] {
  const describeModel = describeAmong(groups.map(({ model }) => model));
  const describeContract = describeAmong(groups.map(({ contract }) => contract));
  return ({ output, model, contract, risk, entries: [{ point }, ...others] }) => [
    ...(point.label !== undefined && others.every((other) => other.point.label === point.label) ? [point.label] : []),
    ...(output === undefined ? [] : [output]),
    describeModel(model),
    describeContract(contract),
    ...(risk ? [formatParameter(risk)] : []),
  ];
}
