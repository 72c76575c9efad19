/** One thing wrong with a point. The path leads from the section, or from the point, to the field. */
export interface PointIssue {
  path: (string | number)[];
  message: string;
}

/** What a check returns when one field is wrong. */
export function issueAt(field: string, message: string): PointIssue[] {
  return [{ path: [field], message }];
}

/** The model, contract, estimator or seed cannot be used. */
export class PointError extends Error {
  override readonly name = 'PointError';

  constructor(readonly issues: PointIssue[]) {
    super(issues.map(({ path, message }) => (path.length ? `${path.join('.')}: ${message}` : message)).join('\n'));
  }
}

/** A run gave no usable estimate, and would give none again with the same seed. */
export class EstimateError extends Error {
  override readonly name = 'EstimateError';
}

/** A user's own function threw, or returned nothing usable. The message follows "With seed …, ". */
export class PluginFailure extends Error {}
