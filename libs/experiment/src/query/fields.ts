import { historyPointSchema, OUTPUT_FIGURES, splitOutputPath } from '@tailrun/documents';
import {
  outputSectionsSchema,
  PLUGIN_SECTIONS,
  SECTIONS,
  type PluginSection,
  type PricingOptions,
} from '@tailrun/pricing';
import { SectionShapes } from '../file/sections';
import { anyOf, ANYTHING, shapeOf, type Shape } from '../file/shape';
import { splitPath, startsWith } from '../sweep/paths';
import { alternatives, findKeyword, nearest, quote } from '../wording';

export interface QueryOptions extends PricingOptions {
  /** Types of stored plug-ins, which may not be loaded. */
  storedTypes?: readonly StoredName[];
  /** Parameters of stored plug-ins that are not loaded. */
  storedFields?: readonly StoredName[];
}

interface StoredName {
  section: PluginSection;
  name: string;
}

/** The keys and list indices that lead to a field in a point's document. */
export type FieldPath = (string | number)[];

/** A field of a point in history. */
export interface Field {
  path: FieldPath;
  /** Of the field's value or, in a list, of each element. */
  shape: Shape;
  /** Whether it is always a list, and so has no single value to sort by. */
  isList: boolean;
}

const SHORT_NAMES = new Map(
  Object.entries({
    id: 'experiment.id',
    name: 'experiment.name',
    tag: 'experiment.tags',
    tags: 'experiment.tags',
    date: 'experiment.createdAt',
    createdAt: 'experiment.createdAt',
    warning: 'warnings.code',
    warnings: 'warnings.code',
    model: 'model.type',
    contract: 'contract.type',
    estimator: 'estimator.type',
    reference: 'reference.price',
    probability: 'probability.mean',
    cpuSeconds: 'cpuSeconds.mean',
  }),
);

/** The fields that a query may name, taken from the schemas of the result and of every section. */
export class Fields {
  private readonly root: Shape;

  constructor(options: QueryOptions) {
    const shapes = new SectionShapes({});
    const sections = new Map<string, Shape>(SECTIONS.map((section) => [section, shapes.shapeOf(section, [])]));
    // History may hold a built-in definition and a plug-in of one name, so neither takes the other's place here.
    const withPlugins = new SectionShapes(options);
    for (const section of PLUGIN_SECTIONS) {
      const known = [shapes, withPlugins].map((some) => some.shapeOf(section, []));
      sections.set(section, anyOf([...known, storedShape(section, options)]));
    }
    for (const [name, shape] of shapeOf(outputSectionsSchema).fields ?? []) sections.set(name, shape);
    this.root = mappingOf([
      ...(shapeOf(historyPointSchema).fields ?? []),
      ...sections,
      ['parameters', mappingOf(sections)],
    ]);
  }

  find(written: string): Field | undefined {
    const steps = splitPath(SHORT_NAMES.get(findKeyword(written, SHORT_NAMES.keys()) ?? '') ?? written);
    if (startsWith(steps, ['outputs'])) return outputField(steps.slice(1).join('.'));
    const path: FieldPath = [];
    let shape: Shape | undefined = this.root;
    let isList = false;
    for (const step of steps) {
      if (/^\d{1,9}$/.test(step)) {
        path.push(Number(step));
        shape = shape.anything ? shape : shape.items;
      } else {
        isList ||= shape.items !== undefined;
        const fields: Shape['fields'] = (shape.items ?? shape).fields;
        const key: string = findKeyword(step, fields?.keys() ?? []) ?? '';
        path.push(key);
        shape = fields?.get(key);
      }
      if (!shape) return undefined;
    }
    if (isMapping(shape) || (shape.items && isMapping(shape.items)) || (path[0] === 'experiment' && path.length > 2))
      return undefined;
    if (shape.items && !shape.number) [shape, isList] = [shape.items, true];
    else if (shape.items) shape = anyOf([shape, shape.items]);
    // A swept value is stored under its whole path as one key.
    return { path: path[0] === 'parameters' ? ['parameters', path.slice(1).join('.')] : path, shape, isList };
  }

  /** What to tell someone who wrote a field that `find` does not know. */
  explainUnknown(written: string): string {
    if (startsWith(splitPath(written), ['outputs'])) {
      return `Unknown field ${quote(written)}. Write outputs.NAME.FIGURE, where the figure is ${alternatives(OUTPUT_FIGURES)}.`;
    }
    const names = namesIn(this.root, '').filter((name) => !name.startsWith('parameters.'));
    const siblings = names.filter((name) => startsWith(splitPath(name), splitPath(written).slice(0, 1)));
    const likely = likelyField(written, siblings, names);

    const unknown = `Unknown field ${quote(written)}.`;
    if (likely) return `${unknown} Did you mean ${likely}?`;
    if (siblings.length > 0) return `${unknown} Use ${alternatives(siblings)}.`;
    return `${unknown} Use a field of the result, such as mean, cv, model.volatility, estimator.type, name, tag or date.`;
  }
}

/** A rate may be a mapping too, but is compared as the number that it mostly is. */
function isMapping({ fields, number }: Shape): boolean {
  return fields !== undefined && number === undefined;
}

function storedShape(section: PluginSection, { storedTypes = [], storedFields = [] }: QueryOptions): Shape {
  const within = (names: readonly StoredName[]): string[] =>
    names.filter((stored) => stored.section === section).map(({ name }) => name);
  return mappingOf([
    ...within(storedFields).map((field) => [field, ANYTHING] as const),
    ['type', { keywords: within(storedTypes) }],
  ]);
}

const NUMBER: Shape = { keywords: [], number: { whole: false, percent: true } };

/** `written` follows `outputs.`. A name by itself stands for its mean, unless its last part may be a misspelt figure. */
function outputField(written: string): Field | undefined {
  const isBareName = /^(?:(?:model|contract)\.)?[^.]+(?:\.\d+)*$/.test(written);
  const [, name, ...figure] = splitOutputPath(`outputs.${written}`) ?? (isBareName ? ['outputs', written, 'mean'] : []);
  if (name === undefined) return undefined;
  const steps = figure.map((step) => (/^\d$/.test(step) ? Number(step) : step));
  const shape = figure.includes('method') ? { keywords: [], text: true } : NUMBER;
  return { path: ['outputs', name, ...steps], shape, isList: false };
}

function lastStep(name: string): string {
  return name.slice(name.lastIndexOf('.') + 1);
}

/** Judged by the last step, since a field is often written under the wrong section, or under none. */
function likelyField(written: string, siblings: string[], names: string[]): string | undefined {
  const ordered = [...siblings, ...names];
  const ending = nearest(lastStep(written), [...ordered.map(lastStep), ...SHORT_NAMES.keys()]);
  const matches = ordered.filter((name) => lastStep(name) === ending);
  return nearest(written, matches) ?? matches[0] ?? ending;
}

function mappingOf(fields: Iterable<readonly [string, Shape]>): Shape {
  return { keywords: [], fields: new Map(fields) };
}

function namesIn(shape: Shape, prefix: string): string[] {
  return [...((shape.items ?? shape).fields ?? [])].flatMap(([key, field]) => [
    ...(isMapping(field.items ?? field) ? [] : [prefix + key]),
    ...namesIn(field, `${prefix}${key}.`),
  ]);
}
