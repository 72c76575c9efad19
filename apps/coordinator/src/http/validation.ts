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

/** These bodies hold a few numbers. The limit keeps deep nesting away from code that recurses. */
const LONGEST_BODY = 1024;

function parseJson(body: Buffer): unknown {
  if (body.length > LONGEST_BODY) {
    throw new InvalidInput([{ message: `The body is longer than this route's limit of ${LONGEST_BODY} bytes.` }]);
  }
  try {
    return JSON.parse(body.toString());
  } catch (error) {
    throw new InvalidInput([{ message: `The body is not JSON: ${(error as Error).message}` }]);
  }
}
