// An experiment only ever moves to a newer engine. A coordinator meets a newer one's when an upgrade has left it running.
import { ConflictException } from '@nestjs/common';
import type { RunResult } from '@tailrun/documents';
import { ENGINE_RELEASES, ENGINE_VERSION } from '@tailrun/pricing';
import type { Experiment } from '@tailrun/store';

export function isOfOlderEngine({ engine }: Experiment): boolean {
  return Number(engine) < Number(ENGINE_VERSION);
}

/** Why this coordinator can add nothing to the experiment, or null if it can. */
export function newerEngine({ engine }: Experiment): string | null {
  if (Number(engine) <= Number(ENGINE_VERSION)) return null;
  return `The experiment runs under engine version ${engine}, and this coordinator has ${ENGINE_VERSION}. Upgrade it.`;
}

export function refuseNewerEngine(experiment: Experiment): void {
  const reason = newerEngine(experiment);
  if (reason) throw new ConflictException(reason);
}

/** Names the release's library, since an older command refuses a database that has been migrated. */
export function requireReplayable({ engine, point, seed }: RunResult): void {
  if (engine === ENGINE_VERSION) return;
  const release = engine in ENGINE_RELEASES ? `tailrun ${ENGINE_RELEASES[engine]}` : 'A release with that engine';
  throw new ConflictException(
    `That run was computed by engine version ${engine}, and this is version ${ENGINE_VERSION}, whose bits may differ. ` +
      `${release} recomputes it: give point ${point} of the result to its library, as estimate(point, { seed: ${seed} }).`,
  );
}
