import { ConflictException } from '@nestjs/common';
import { ENGINE_VERSION } from '@tailrun/pricing';
import type { Experiment } from '@tailrun/store';

/** Why this coordinator can compute nothing for the experiment, or null if it can. */
export function engineMismatch({ engine }: Experiment): string | null {
  if (engine === ENGINE_VERSION) return null;
  return (
    `The experiment belongs to engine version ${engine}, and this is version ${ENGINE_VERSION}, whose numbers differ. ` +
    'Its results stay readable. To run it anew, submit the `spec` of its result as an experiment file.'
  );
}

export function requireSameEngine(experiment: Experiment): void {
  const mismatch = engineMismatch(experiment);
  if (mismatch) throw new ConflictException(mismatch);
}
