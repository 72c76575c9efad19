// What may be changed in a stored experiment: only that which has no bearing on its runs.
import { z } from 'zod';
import { settingsSchema } from './file/settings';
import { InvalidInput } from './invalid-input';
import { LIMITS } from './limits';
import { quote } from './wording';

const { name, description, tags } = settingsSchema.shape;
const tagList = tags.unwrap().optional();
const blank = z.string().regex(/^\s*$/);

export const editSchema = z
  .strictObject({
    name: name.describe('The new name'),
    description: z
      .preprocess((text) => (blank.safeParse(text).success ? null : text), description.nullable())
      .optional()
      .describe('Empty or null removes it'),
    tags: tagList.describe('Replace all the tags'),
    tag: tagList.describe('Tags to add'),
    untag: tagList.describe('Tags to remove'),
  })
  .refine((edit) => Object.values(edit).some((value) => value !== undefined), {
    error: 'There is nothing to change. Give a name, a description, or a tag to add or remove.',
  });
export type Edit = z.infer<typeof editSchema>;

interface Labelled {
  name: string;
  tags: string[];
  spec: Record<string, unknown>;
}

/** The spec changes too, so that a copy of the experiment starts from what is shown. Throws InvalidInput. */
export function applyEdit(before: Labelled, edit: Edit): Labelled {
  const name = edit.name ?? before.name;
  const tags = editTags(before.tags, edit);
  const description = edit.description === undefined ? before.spec.description : edit.description;
  const { name: _name, description: _description, tags: _tags, ...rest } = before.spec;
  return {
    name,
    tags,
    spec: { name, ...(description ? { description } : {}), ...(tags.length > 0 && { tags }), ...rest },
  };
}

function editTags(before: string[], { tags = before, tag = [], untag = [] }: Edit): string[] {
  const both = tag.find((one) => untag.includes(one));
  if (both !== undefined) {
    throw new InvalidInput([{ field: 'untag', message: `The tag ${quote(both)} is both added and removed.` }]);
  }
  const after = [...new Set([...tags, ...tag])].filter((one) => !untag.includes(one));
  if (after.length <= LIMITS.tags) return after;
  throw new InvalidInput([{ field: 'tag', message: `There would be more tags than the limit of ${LIMITS.tags}.` }]);
}
