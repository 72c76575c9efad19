import type { InputError } from '@tailrun/documents';

/** A refusal of something a user wrote, with every cause that was found. */
export class InvalidInput extends Error {
  override readonly name = 'InvalidInput';

  constructor(readonly errors: InputError[]) {
    super(errors.map(describeError).join('\n'));
  }
}

/** `file:line:column: field: message`, as compilers print it and editors follow it. */
function describeError({ file, line, column, field, message }: InputError): string {
  const position = [file ?? (line ? 'line' : undefined), line, line && column].filter(Boolean).join(':');
  return [position, field, message].filter(Boolean).join(': ');
}
