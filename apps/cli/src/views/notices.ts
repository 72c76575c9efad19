import { firstFew, nameWithId, type ExperimentInfo } from '@tailrun/documents';
import { oneLine } from '@tailrun/documents/text';

const EXPERIMENTS_NAMED = 3;
const COMPUTE_HERE = '`tailrun wait` with the id computes them here.';

/** Why experiments are not advancing: each cause once, with those that it holds up. */
export function describeNotices(experiments: readonly ExperimentInfo[], { isOwn }: { isOwn: boolean }): string[] {
  const namesByMessage = new Map<string, string[]>();
  for (const experiment of experiments) {
    for (const { code, message } of experiment.notices) {
      // With no lasting coordinator, a worker alone would be given nothing to do.
      const advised =
        isOwn && code === 'no-workers' ? `${message} Without \`tailrun serve\`, ${COMPUTE_HERE}` : message;
      namesByMessage.set(advised, [...(namesByMessage.get(advised) ?? []), nameWithId(experiment)]);
    }
  }
  return [...namesByMessage].map(([message, names]) => oneLine(`${firstFew(names, EXPERIMENTS_NAMED)}: ${message}`));
}
