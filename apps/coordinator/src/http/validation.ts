import { StandardSchemaValidationPipe, type ArgumentMetadata } from '@nestjs/common';
import { InvalidInput } from '@tailrun/experiment';

/** Checks each `@Query({ schema })`, `@Param(name, { schema })` and `@Body({ schema })`. */
export class ValidationPipe extends StandardSchemaValidationPipe {
  constructor() {
    super({
      exceptionFactory: (issues) =>
        new InvalidInput(issues.map(({ path, message }) => ({ field: path?.join('.') || undefined, message }))),
    });
  }

  /** Bodies arrive as bytes, so that an experiment's can be read as a file is. */
  override async transform<Value>(value: Value, metadata: ArgumentMetadata): Promise<Value> {
    const isJson = metadata.schema && Buffer.isBuffer(value);
    return super.transform(isJson ? (parseJson(value) as Value) : value, metadata);
  }
}

/** These bodies hold a few numbers, words or ids. The limits keep deep nesting away from code that recurses. */
const LONGEST_BODY = 128 * 1024;
const DEEPEST_NESTING = 4;

function parseJson(body: Buffer): unknown {
  if (body.length > LONGEST_BODY) refuse(`The body is longer than this route's limit of ${LONGEST_BODY} bytes.`);
  let value: unknown;
  try {
    value = JSON.parse(body.toString());
  } catch (error) {
    refuse(`The body is not JSON: ${(error as Error).message}`);
  }
  check(value, 0);
  return value;
}

function check(value: unknown, depth: number): void {
  if (typeof value === 'string' && value.includes('\0')) refuse('The body holds a NUL character.');
  if (typeof value !== 'object' || value === null) return;
  if (depth === DEEPEST_NESTING) refuse(`The body is nested deeper than this route's limit of ${DEEPEST_NESTING}.`);
  for (const member of Object.values(value)) check(member, depth + 1);
}

function refuse(message: string): never {
  throw new InvalidInput([{ message }]);
}
