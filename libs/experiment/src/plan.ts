import { basename, extname } from 'node:path';
import { formatCount, isSection, type ExperimentCheck, type Warning } from '@tailrun/documents';
import { ANNOTATIONS, OUTPUT_SECTIONS, SECTIONS, type PricingOptions } from '@tailrun/pricing';
import { readBook } from './book/book';
import { headingTest, typedSections } from './book/headings';
import { openBook, type BookFile } from './book/open';
import { readBookOptions } from './book/options';
import { rowsFromValue, tableOfRows, type Table } from './book/table';
import { decodeText, encodingIsGuessed } from './file/decode';
import { Errors } from './file/errors';
import { deepestAt, fromValue, isNull, refuseAt, scalar, toValue, type MapNode, type Node } from './file/node';
import { recogniseKeys } from './file/normalise';
import { applyOverrides, type Overridden } from './file/overrides';
import { SectionShapes } from './file/sections';
import { readSettings, SETTINGS, type Settings } from './file/settings';
import { faultInTarget } from './file/target';
import { parseFile } from './file/yaml';
import { LIMITS } from './limits';
import { pluginsOf } from './plugins';
import { firstWave, type RunsSpec } from './statistics/waves';
import { SweepReader, type Axis } from './sweep/axes';
import { Grid } from './sweep/grid';
import type { Target } from './sweep/path-resolver';
import { PointIssues } from './sweep/point-issues';
import { planPoints, type PlannedPoint, type PlanOptions, type PointList } from './sweep/points';
import { doAtOnce, doInTurns, type Work } from './work';

/** An experiment whose every point has been checked. */
export interface Plan extends Settings {
  name: string;
  /** The clean form of what was submitted, with its name and overrides. Planning it gives this plan again. */
  spec: Record<string, unknown>;
  /** Distinct but for the rows of a book, and indexed from 0 without gaps. */
  points: PlannedPoint[];
  warnings: Warning[];
}

export interface ReadOptions extends PlanOptions {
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
const NO_BOOK_FILE = 'No file came with the experiment. Send the book along with it, or write its rows here as a list.';
const POINT_KEYS = [...SECTIONS, ...OUTPUT_SECTIONS, ...ANNOTATIONS];
const TOP_LEVEL_KEYS = [...SETTINGS, ...POINT_KEYS, 'sweep', 'book'];

/** Plans the YAML or JSON of an experiment file whose book, if it has one, is written into it. Throws InvalidInput. */
export function readExperiment(source: Uint8Array | string, options: ReadOptions = {}): Plan {
  return doAtOnce(plan(draftOf(source, options)));
}

/** Gives the book at a path that an experiment names, or at none if it names none. */
export type BookFinder = (path: string | undefined) => Promise<BookFile | undefined>;

/** Like `readExperiment`, for one whose book may be a file. It leaves the event loop free between rows. */
export async function loadExperiment(
  source: Uint8Array | string,
  findBook: BookFinder,
  options: ReadOptions = {},
): Promise<Plan> {
  const draft = draftOf(source, options);
  const { fields, shapes, errors } = draft;
  const book = fields.get('book');
  const bookOptions = book && book.kind !== 'list' ? readBookOptions(book, errors) : {};
  const file = await findBook(bookOptions.file);
  const table = file && (await openBook(file, bookOptions, headingTest(shapes), errors));
  return doInTurns(plan(draft, table));
}

/** Plans an experiment that is already parsed, or throws InvalidInput. */
export function planExperiment(value: unknown, options: PlanOptions = {}): Plan {
  const { book, ...rest } = hasRows(value) ? value : { book: undefined };
  const root = asMapping(fromValue(book ? rest : value));
  if (book) root.fields.set('book', rowsFromValue(book));
  return doAtOnce(plan(newDraft({ root, isFixed: () => false }, UNNAMED, options, new Errors())));
}

/** Whether a parsed experiment carries the rows of a book, which lets it be larger than a file. */
export function hasRows(value: unknown): value is { book: unknown[] } {
  return isSection(value) && Array.isArray(value.book);
}

/** The size of a plan. For a precision target it counts the first wave, which is all that is certain. */
export function measurePlan(
  { points, runs, warnings }: Omit<Plan, 'points'> & { points: PointList },
  options: PricingOptions = {},
): ExperimentCheck {
  let secondsPerRound = 0;
  for (const { roughSeconds } of points) secondsPerRound += roughSeconds;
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

/** An experiment that is parsed and has its overrides, but is not yet checked. */
interface Draft extends Overridden {
  fields: Map<string, Node>;
  options: PlanOptions;
  shapes: SectionShapes;
  errors: Errors;
  isEncodingGuessed?: boolean;
}

function draftOf(source: Uint8Array | string, { file, overrides = [], ...options }: ReadOptions): Draft {
  const errors = new Errors();
  const written = asMapping(parseFile(decodeText(source, file), file, errors));
  const fileName = basename(file ?? '', extname(file ?? '')).slice(0, LIMITS.nameLength);
  const draft = newDraft(applyOverrides(written, overrides, errors), fileName.trim() || UNNAMED, options, errors);
  return { ...draft, isEncodingGuessed: encodingIsGuessed(source) };
}

function newDraft({ root, isFixed }: Overridden, defaultName: string, options: PlanOptions, errors: Errors): Draft {
  const fields = topLevelFields(root, errors);
  if (!fields.has('name')) fields.set('name', scalar(defaultName, root.place));
  return { root, isFixed, fields, options, shapes: new SectionShapes(options), errors };
}

function* plan(draft: Draft, table = writtenBook(draft)): Work<Plan> {
  const { root, fields, options, shapes, errors, isFixed } = draft;
  const mapOf = (entries: Iterable<[string, Node]>): MapNode => ({ ...root, fields: new Map(entries) });
  const { settings, clean } = readSettings(mapOf([...fields].filter(([key]) => SETTINGS.includes(key))), errors);

  const reader = new SweepReader(fields, shapes, errors, table && typedSections(table));
  const sections = mapOf([]);
  for (const key of POINT_KEYS) {
    const node = fields.get(key);
    if (node) sections.fields.set(key, reader.readValue(node, reader.paths.resolve([key]) as Target));
  }
  const axes = reader.readAxes();
  const book = table && (yield* readBook(table, { sweep: reader, shapes, errors, isFixed }));

  const grid = new Grid(sections, book ? [book, ...axes] : axes);
  const fits =
    grid.fitsLimits((fields.get('sweep') ?? root).place, errors) &&
    runsFitLimit(Number(grid.size), settings?.runs ?? 1, fields.get('runs') ?? root, errors);
  const points: PlannedPoint[] = [];
  const { into = points } = options;
  yield* planPoints(fits ? grid : grid.firstPoint(), new PointIssues(shapes), options, errors, into);
  checkTarget(settings?.runs, into, draft);
  errors.throwIfAny();

  const { name, description, tags, ...control } = toValue(clean) as Record<string, unknown>;
  const swept = { sweep: sweepSpec(axes), ...control, book: book && toValue(book.clean) };
  const spec = { name, description, tags, ...(toValue(sections) as object), ...swept };
  const isGarbled = draft.isEncodingGuessed && /\P{ASCII}/u.test(JSON.stringify([name, description, tags]));
  return {
    ...(settings as Settings & { name: string }),
    spec: Object.fromEntries(Object.entries(spec).filter(([, value]) => value !== undefined)),
    points,
    warnings: [...errors.warnings(), ...(isGarbled ? [GUESSED_ENCODING] : [])],
  };
}

function writtenBook({ fields, errors }: Draft): Table | undefined {
  const book = fields.get('book');
  if (book?.kind === 'list') return tableOfRows(book, errors);
  if (book && book.kind !== 'refused') errors.add(book.place, ['book'], NO_BOOK_FILE);
  // Without its book, the experiment would seem to lack all that the rows give.
  if (book) errors.throwIfAny();
  return undefined;
}

/** Keys that start with `x-` give anchors a home, and `$schema` is for editors. A key with no value is left out. */
function topLevelFields(root: MapNode, errors: Errors): Map<string, Node> {
  const meant = [...root.fields].filter(([key]) => key !== '$schema' && !key.startsWith('x-'));
  const fields = recogniseKeys({ ...root, fields: new Map(meant) }, TOP_LEVEL_KEYS, [], errors);
  return new Map([...fields].filter(([, node]) => !isNull(node)));
}

function checkTarget(runs: RunsSpec | undefined, points: PointList, { root, options, errors }: Draft): void {
  if (typeof runs !== 'object' || runs.output === undefined) return;
  const fault = faultInTarget(runs.output, points, options);
  if (fault) errors.add(deepestAt(root, ['runs', 'output']).place, ['runs', 'output'], fault);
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
