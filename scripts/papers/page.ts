// Fills in template.md. `{{paper/study}}` stands for that study's table, and the other names are those of `totals`.
import { readFileSync } from 'node:fs';
import { formatCount, formatDuration } from '@tailrun/documents';
import { format, resolveConfig } from 'prettier';
import { findingsOf, RUNS_FOR_A_SPREAD } from './findings';
import type { Outcome, Setting } from './outcomes';
import { exampleFile } from './studies';
import { tableOf } from './table';

const TEMPLATE = 'scripts/papers/template.md';

export async function renderPage(outcomes: Outcome[], setting: Setting): Promise<string> {
  const values: Record<string, string> = {
    ...totals(outcomes, setting),
    ...Object.fromEntries(outcomes.map((outcome) => [outcome.study.name, section(outcome, setting)])),
  };
  const page = readFileSync(TEMPLATE, 'utf8').replace(/{{(.+?)}}/g, (_, name: string) => {
    if (!Object.hasOwn(values, name)) throw new Error(`${TEMPLATE} asks for "${name}", which is no study or total.`);
    return values[name];
  });
  return format(page, { ...(await resolveConfig(TEMPLATE)), parser: 'markdown' });
}

function section(outcome: Outcome, setting: Setting): string {
  const { study, result } = outcome;
  const { runs } = result.points[0];
  const narrowing = setting === 'full' ? [] : study.standard.filter((override) => !override.startsWith('runs='));
  const source = [
    `[${study.name}.yaml](../${exampleFile(study)})`,
    `${runs} ${runs === 1 ? 'run' : 'runs'} a point`,
    ...narrowing.map((override) => `\`--set '${override}'\``),
  ];
  return `${source.join(', ')}:\n\n${tableOf(study, findingsOf(outcome))}`;
}

function totals(outcomes: Outcome[], setting: Setting): Record<string, string> {
  const findings = outcomes.flatMap(findingsOf);
  // Studies share points, whose runs are stored once.
  const distinct = new Map(
    findings
      .toSorted((a, b) => a.point.runs - b.point.runs)
      .map((finding) => {
        const { model, contract, estimator, simulation } = finding.point;
        return [JSON.stringify([model, contract, estimator, simulation]), finding];
      }),
  );
  const points = [...distinct.values()];
  const sizes = points.flatMap(({ point, z, isDoubtful }) =>
    z !== null && point.discretisationBias === 0 && !isDoubtful ? [Math.abs(z)] : [],
  );
  return {
    setting,
    machine: [...new Set(outcomes.map(({ machine }) => machine))].join('; '),
    cpuTime: formatDuration(points.reduce((sum, { point }) => sum + point.cpuSeconds.total, 0)),
    runsForASpread: String(RUNS_FOR_A_SPREAD),
    unbiasedPoints: formatCount(sizes.length),
    withinTwo: formatCount(sizes.filter((size) => size <= 2).length),
    largestZ: Math.max(...sizes).toFixed(1),
  };
}
