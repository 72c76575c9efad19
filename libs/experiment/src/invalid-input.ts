import { describeInputError, type InputError } from '@tailrun/documents';

/** A refusal of something a user wrote, with every cause that was found. */
export class InvalidInput extends Error {
  override readonly name = 'InvalidInput';

  constructor(readonly errors: InputError[]) {
    super(errors.map(describeInputError).join('\n'));
  }
}
