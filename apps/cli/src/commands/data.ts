import type { Command } from 'commander';
import { addCommand } from './options';

export function addDataCommands(program: Command): void {
  addCommand(program, 'examples', 'Copy the example experiments into a folder', ['examples', 'examples studies'])
    .argument('[folder]', 'where to put them; files already there are kept', 'tailrun-examples')
    .action(async (folder) => (await import('../actions/examples')).copyExamples(folder));

  addCommand(program, 'backup', 'Save the embedded data to one file', ['backup tailrun-backup.tgz'])
    .argument('<file>', 'the archive to write')
    .action(async (file) => (await import('../actions/backup')).backUpData(file));

  addCommand(program, 'restore', 'Put a backup in place of the embedded data', ['restore tailrun-backup.tgz'])
    .argument('<file>', 'an archive written by backup; the present data is set aside, not deleted')
    .action(async (file) => (await import('../actions/backup')).restoreData(file));
}
