/** A table or a figure was asked for that the experiment cannot give. The message says what it can. */
export class ChoiceError extends Error {
  override readonly name = 'ChoiceError';
}
