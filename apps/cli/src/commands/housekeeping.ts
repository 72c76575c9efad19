import type { Command } from 'commander';
import { addCommand, addFilterOptions, addIdCommand, experimentId, formatOption, repeatable } from './options';

const actions = (): Promise<typeof import('../actions/housekeeping')> => import('../actions/housekeeping');

export function addHousekeepingCommands(program: Command): void {
  addIdCommand(program, 'edit', 'Change the name, description or tags', [
    'edit 3f9a --name barrier-final --tag paper --untag draft',
  ])
    .option('--name <text>', 'the new name')
    .option('--description <text>', "the new description, or '' for none")
    .option('--tag <tag>', 'add this tag (repeatable)', repeatable)
    .option('--untag <tag>', 'remove this tag (repeatable)', repeatable)
    .addOption(formatOption({ printsTable: false }))
    .action(async (id, options) => (await actions()).edit(id, options));

  addCommand(program, 'delete', 'Remove experiments and their runs for good', ['delete 3f9a', 'delete 3f9a 71c2 draft'])
    .argument<string[]>('<id...>', 'ids, unique prefixes of ids, or names', (id, earlier) =>
      repeatable(experimentId(id), earlier),
    )
    .action(async (ids) => (await actions()).remove(ids));

  addFilterOptions(
    addCommand(program, 'prune', 'Remove the experiments that match a filter', [
      'prune --status cancelled',
      'prune --tag draft --until 2026-01-31 --yes',
    ]),
  )
    .option('--all', 'allow --yes with no filter')
    .option('--yes', 'delete them; without it, only show what would go')
    .addOption(formatOption())
    .addHelpText('after', '\nQueued and running experiments stay, unless --status names that state.')
    .action(async (options) => (await actions()).prune(options));
}
