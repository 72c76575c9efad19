import { z } from 'zod';

const inputErrorSchema = z.object({
  message: z.string().describe('The cause, and what would be right'),
  field: z.string().optional(),
  file: z.string().optional(),
  line: z.int().optional().describe('Counted from 1'),
  row: z.int().optional().describe('Of a book, counted from 1 as a spreadsheet does'),
  column: z.int().optional().describe('Counted from 1'),
});
export type InputError = z.infer<typeof inputErrorSchema>;

/** An RFC 9457 problem document. */
export const problemSchema = z.object({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  detail: z.string(),
  errors: z.array(inputErrorSchema).optional(),
});
export type Problem = z.infer<typeof problemSchema>;
