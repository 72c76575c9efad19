import { basename, extname } from 'node:path';
import { formatCount, type ExperimentCheck, type Warning } from '@tailrun/documents';
import { roughCpuSeconds, SECTIONS, type PricingOptions } from '@tailrun/pricing';
import { decodeText, encodingIsGuessed } from './file/decode';
import { Errors, fromValue, isNull, refuseAt, scalar, toValue, type MapNode, type Node } from './file/node';
import { recogniseKeys } from './file/normalise';
import { applyOverride } from './file/overrides';
import { SectionShapes } from './file/sections';
import { readSettings, SETTINGS, type Settings } from './file/settings';
import { parseFile } from './file/yaml';
import { LIMITS } from './limits';
import { pluginsOf } from './plugins';
import { firstWave, type RunsSpec } from './statistics/waves';
import { SweepReader, type Axis } from './sweep/axes';
import { Grid } from './sweep/grid';
import { PointIssues } from './sweep/point-issues';
import { planPoints, type PlannedPoint } from './sweep/points';

/** An experiment whose every point has been checked. */
export interface Plan extends Settings {
  name: string;
  /** The clean form of what was submitted, with its name and overrides. Planning it gives this plan again. */
  spec: Record<string, unknown>;
  /** Distinct, and indexed from 0 without gaps. */
  points: PlannedPoint[];
  warnings: Warning[];
}

export interface ReadOptions extends PricingOptions {
  /** Named in errors, and the default for the experiment's name. */
  file?: string;
  /** Each as `path=value`, applied in order. */
  overrides?: readonly string[];
}

const UNNAMED = 'experiment';
const GUESSED_ENCODING: Warning = {
  code: 'guessed-encoding',
  message:
    'The file is not UTF-8, and was read as Windows-1252. If its name, tags or description look wrong, save it as UTF-8.',
};
const TOP_LEVEL_KEYS = [...SETTINGS, ...SECTIONS, 'sweep'];

/** Plans the YAML or JSON of an experiment file, or throws InvalidInput. */
export function readExperiment(source: Uint8Array | string, { file, overrides = [], plugins }: ReadOptions = {}): Plan {
  const errors = new Errors();
  const written = asMapping(parseFile(decodeText(source, file), file, errors));
  const root = overrides.reduce((map, override) => applyOverride(map, override, errors), written);
  const fileName = basename(file ?? '', extname(file ?? '')).slice(0, LIMITS.nameLength);
  const planned = plan(root, fileName.trim() || UNNAMED, { plugins }, errors);
  const texts = [planned.name, planned.description, ...planned.tags].join();
  if (encodingIsGuessed(source) && /\P{ASCII}/u.test(texts)) planned.warnings.push(GUESSED_ENCODING);
  return planned;
}

/** Plans an experiment that is already parsed, or throws InvalidInput. */
export function planExperiment(value: unknown, options: PricingOptions = {}): Plan {
  return plan(asMapping(fromValue(value)), UNNAMED, options, new Errors());
}

/** The size of a plan. For a precision target it counts the first wave, which is all that is certain. */
export function measurePlan({ points, runs, warnings }: Plan, options: PricingOptions = {}): ExperimentCheck {
  const secondsPerRound = points.reduce((seconds, { point }) => seconds + roughCpuSeconds(point, options), 0);
  const rounds = firstWave(runs);
  const plugins = pluginsOf({ points }, options);
  return {
    points: points.length,
    runs: points.length * rounds,
    cpuSeconds: secondsPerRound * rounds,
    plugins,
    warnings,
  };
}

function asMapping(root: Node): MapNode {
  if (root.kind === 'map') return root;
  const found = isNull(root) ? 'The experiment is empty' : 'This is not an experiment';
  return refuseAt(root.place, `${found}. Write a mapping that has at least "model: …" and "contract: …".`);
}

function plan(root: MapNode, defaultName: string, options: PricingOptions, errors: Errors): Plan {
  const fields = topLevelFields(root, errors);
  const mapOf = (entries: Iterable<[string, Node]>): MapNode => ({ ...root, fields: new Map(entries) });
  if (!fields.has('name')) fields.set('name', scalar(defaultName, root.place));
  const { settings, clean } = readSettings(mapOf([...fields].filter(([key]) => SETTINGS.includes(key))), errors);

  const shapes = new SectionShapes(options);
  const reader = new SweepReader(fields, shapes, errors);
  const sections = mapOf([]);
  for (const section of SECTIONS) {
    const node = fields.get(section);
    if (node) sections.fields.set(section, reader.readSection(section, node));
  }
  const axes = reader.readAxes();

  const grid = new Grid(sections, axes);
  const fits =
    grid.fitsLimits((fields.get('sweep') ?? root).place, errors) &&
    runsFitLimit(Number(grid.size), settings?.runs ?? 1, fields.get('runs') ?? root, errors);
  const { points, warnings } = planPoints(fits ? grid : grid.firstPoint(), new PointIssues(shapes), options, errors);
  errors.throwIfAny();

  const { name, description, tags, ...control } = toValue(clean) as Record<string, unknown>;
  const spec = { name, description, tags, ...(toValue(sections) as object), sweep: sweepSpec(axes), ...control };
  return {
    ...(settings as Settings & { name: string }),
    spec: Object.fromEntries(Object.entries(spec).filter(([, value]) => value !== undefined)),
    points,
    warnings,
  };
}

/** Keys that start with `x-` give anchors a home, and `$schema` is for editors. A key with no value is left out. */
function topLevelFields(root: MapNode, errors: Errors): Map<string, Node> {
  const meant = [...root.fields].filter(([key]) => key !== '$schema' && !key.startsWith('x-'));
  const fields = recogniseKeys({ ...root, fields: new Map(meant) }, TOP_LEVEL_KEYS, [], errors);
  return new Map([...fields].filter(([, node]) => !isNull(node)));
}

function runsFitLimit(points: number, runs: RunsSpec, { place }: Node, errors: Errors): boolean {
  const total = points * (typeof runs === 'number' ? runs : runs.max);
  if (total <= LIMITS.runs) return true;
  const cause = `${formatCount(points)} points could take ${formatCount(total)} runs`;
  errors.add(
    place,
    ['runs'],
    `${cause}, and the limit is ${formatCount(LIMITS.runs)}. Use fewer runs with more samples.`,
  );
  return false;
}

function sweepSpec(axes: readonly Axis[]): Record<string, unknown> | undefined {
  if (axes.length === 0) return undefined;
  return Object.fromEntries(
    axes.map(({ paths, clean }) => [paths.map((path) => path.join('.')).join(', '), toValue(clean)]),
  );
}
