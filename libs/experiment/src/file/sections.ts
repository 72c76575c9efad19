import {
  DEFAULT_ESTIMATOR,
  SECTIONS,
  sectionSchemas,
  type PricingOptions,
  type SectionSchemas,
} from '@tailrun/pricing';
import { findKeyword, fold, isMisspelling } from '../wording';
import type { Errors } from './errors';
import { scalar, type Node, type Path } from './node';
import { normalise, unquoted } from './normalise';
import { anyOf, shapeOf, type Shape } from './shape';

export type Section = (typeof SECTIONS)[number];

/** `estimator: mc` is short for `estimator: { type: mc }`. */
export function expandShorthand(node: Node): Node {
  if (node.kind !== 'scalar' || typeof node.value !== 'string') return node;
  return { kind: 'map', fields: new Map([['type', scalar(node.value, node.place)]]), place: node.place };
}

function typeIn(section: Node): Node | undefined {
  if (section.kind !== 'map') return undefined;
  return section.fields.get('type') ?? [...section.fields].find(([key]) => fold(key) === 'type')?.[1];
}

/** Knows which fields each section of one experiment may have, which depends on the types it takes in the sweep. */
export class SectionShapes {
  private readonly schemas: SectionSchemas;
  private readonly shapes = new Map<string, Shape>();

  constructor(options: PricingOptions) {
    this.schemas = sectionSchemas(options);
  }

  typesOf(section: Section): string[] {
    return section === 'simulation' ? [] : Object.keys(this.schemas[section]);
  }

  /** The type that a section, or a value for its `type`, names or most likely means. */
  typeNamedBy(section: Section, node: Node | undefined): string | undefined {
    const type = node && typeIn(expandShorthand(node));
    const written = type?.kind === 'scalar' ? unquoted(type.text) : section === 'estimator' ? DEFAULT_ESTIMATOR : '';
    const types = this.typesOf(section);
    return findKeyword(written, types) ?? types.find((known) => isMisspelling(written, known));
  }

  /** The fields of any of these types. One type that is unknown opens it to those of all. */
  shapeOf(section: Section, types: readonly (string | undefined)[]): Shape {
    if (section === 'simulation') return shapeOf(this.schemas.simulation);
    const identity = `${section}:${types.join()}`;
    const known = this.shapes.get(identity);
    if (known) return known;

    const all = this.typesOf(section);
    const distinct = new Set(types);
    const chosen = distinct.has(undefined) || distinct.size === 0 ? all : all.filter((type) => distinct.has(type));
    const { fields } = anyOf(chosen.map((type) => shapeOf(this.schemas[section][type])));
    const shape = { keywords: [], fields: new Map(fields).set('type', { keywords: all, isType: true }) };
    this.shapes.set(identity, shape);
    return shape;
  }

  /** `sweptTypes` are the values of an axis over the section's `type`, which replace its own. */
  normalise(section: Section, node: Node, sweptTypes: readonly (string | undefined)[], errors: Errors): Node {
    const path: Path = [section];
    const types = sweptTypes.length > 0 ? sweptTypes : [this.typeNamedBy(section, node)];
    const whole = section === 'simulation' ? node : expandShorthand(node);
    const shape = this.shapeOf(section, types);
    const type = section === 'simulation' ? undefined : typeIn(whole);
    // The fields of a type that we do not know cannot be judged.
    if (type?.kind === 'scalar' && type.value !== null && !this.typeNamedBy(section, whole)) {
      return normalise(type, shape.fields?.get('type') as Shape, [section, 'type'], errors);
    }
    return normalise(whole, shape, path, errors);
  }
}
