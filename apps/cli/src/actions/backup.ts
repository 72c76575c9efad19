import { existsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { backUp, BadBackupError, hasEmbeddedData, restore } from '@tailrun/embedded';
import { coordinatorUrl, databaseUrl, home } from '../environment';
import { badInput } from '../exit';
import { withWatchdog } from '../local/database';
import { note } from '../terminal/output';

export async function backUpData(file: string): Promise<void> {
  refuseOtherDatabases();
  if (!hasEmbeddedData(home())) throw badInput(`There is no data in ${home()}. TAILRUN_HOME sets the folder.`);
  if (!existsSync(dirname(file))) throw badInput(`Cannot write ${file}: there is no folder ${dirname(file)}.`);
  if (statSync(file, { throwIfNoEntry: false })?.isFile() === false) {
    throw badInput(`${file} is not a plain file. Name the archive itself, such as tailrun-backup.tgz.`);
  }
  await withWatchdog(() => backUp(home(), file));
  note(`Saved the data of ${home()} to ${file} (${(statSync(file).size / 1e6).toFixed(1)} MB).`);
}

export async function restoreData(file: string): Promise<void> {
  refuseOtherDatabases();
  const setAside = await restore(home(), file).catch((error: unknown) => {
    throw error instanceof BadBackupError ? badInput(error.message) : error;
  });
  note(`Restored ${file} into ${home()}.`);
  if (setAside) note(`The data it replaces is in ${setAside}. Delete that folder once you no longer need it.`);
}

/** Otherwise a user could believe that a cluster's data is safe, having saved the laptop's. */
function refuseOtherDatabases(): void {
  if (!databaseUrl() && !coordinatorUrl()) return;
  throw badInput(
    'backup and restore work on the embedded data only, so unset TAILRUN_URL and TAILRUN_DATABASE_URL. ' +
      'For a Postgres of your own, use pg_dump and pg_restore.',
  );
}
