// Which field of a point a written path names, and what to advise where it names none.
import { annotationsSchema, outputSectionsSchema, SECTIONS } from '@tailrun/pricing';
import { type Section, type SectionShapes } from '../file/sections';
import { SETTINGS } from '../file/settings';
import { ANYTHING, shapeOf, type Shape } from '../file/shape';
import { findKeyword, nearest, suggest } from '../wording';

export type SweptPath = [string, ...string[]];

/** The keys of a point whose shape no `type` decides: `greeks`, `risk`, `label` and `reference`. */
export const UNTYPED_SHAPES = shapeOf(outputSectionsSchema.extend(annotationsSchema.shape)).fields as Map<
  string,
  Shape
>;

/** A path that matches a field, and what that field accepts. */
export interface Target {
  path: SweptPath;
  shape: Shape;
}

export class PathResolver {
  constructor(
    private readonly shapes: SectionShapes,
    private readonly types: ReadonlyMap<Section, (string | undefined)[]>,
  ) {}

  /** The types that a section takes in this experiment. Undefined stands for any. */
  typesOf(section: Section): (string | undefined)[] {
    return this.types.get(section) ?? [];
  }

  fieldsOf(section: Section): string[] {
    return [...(this.shapes.shapeOf(section, this.typesOf(section)).fields?.keys() ?? [])];
  }

  resolve([head, ...steps]: string[]): Target | undefined {
    const untyped = findKeyword(head, UNTYPED_SHAPES.keys());
    const section = findKeyword(head, SECTIONS) as Section | undefined;
    const first = section ?? untyped;
    let shape = section ? this.shapes.shapeOf(section, this.typesOf(section)) : UNTYPED_SHAPES.get(untyped ?? '');
    if (!first || !shape) return undefined;
    const path: SweptPath = [first];
    for (const step of steps) {
      const isIndex = /^\d{1,9}$/.test(step);
      const key: string | undefined = isIndex ? String(Number(step)) : findKeyword(step, shape.fields?.keys() ?? []);
      shape = shape.anything && /^\w+$/.test(step) ? ANYTHING : isIndex ? shape.items : shape.fields?.get(key ?? '');
      if (!shape) return undefined;
      path.push(key ?? step);
    }
    return { path, shape };
  }

  adviceFor(written: string[]): string {
    if (findKeyword(written[0], SETTINGS))
      return `Only fields of ${SECTIONS.join(', ')} can be swept, and greeks, risk and reference.`;
    if (findKeyword(written[0], ['risk']))
      return suggest(written[1], [...(UNTYPED_SHAPES.get('risk')?.fields?.keys() ?? [])]);
    const fieldsOf = (section: Section): string[] => this.fieldsOf(section);
    const section = nearest(written[0], SECTIONS) as Section | undefined;
    if (section && written.length === 1) return `Did you mean ${section}?`;

    const field = written[section ? 1 : written.length - 1];
    const home = [...(section ? [section] : []), ...SECTIONS].find((candidate) => nearest(field, fieldsOf(candidate)));
    if (home) return `Did you mean ${home}.${nearest(field, fieldsOf(home))}?`;
    return section ? suggest(field, fieldsOf(section)) : `A path starts with one of ${SECTIONS.join(', ')}.`;
  }
}
