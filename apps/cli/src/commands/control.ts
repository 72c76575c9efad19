import type { Command } from 'commander';
import { addIdCommand, coresOption, detachOption, formatOption, pluginOption, wholeNumber } from './options';

const actions = (): Promise<typeof import('../actions/control')> => import('../actions/control');

/** For a command that leaves runs to be computed. */
function withComputing(command: Command): Command {
  return command
    .addOption(detachOption())
    .addOption(coresOption())
    .addOption(pluginOption())
    .addOption(formatOption())
    .addHelpText(
      'after',
      '\nWith a coordinator running, this returns at once. Without one it computes\nthe runs itself, and prints the result.',
    );
}

export function addControlCommands(program: Command): void {
  addIdCommand(program, 'pause', 'Hold an experiment, keeping what is done', ['pause barrier'])
    .addOption(formatOption({ printsTable: false }))
    .action(async (id, options) => (await actions()).halt(id, 'pause', options));

  withComputing(addIdCommand(program, 'resume', 'Go on with a paused experiment', ['resume barrier'])).action(
    async (id, options) => (await actions()).proceed((client) => client.control(id, 'resume'), options),
  );

  addIdCommand(program, 'cancel', 'End an experiment, keeping what is done', ['cancel barrier'])
    .addOption(formatOption({ printsTable: false }))
    .action(async (id, options) => (await actions()).halt(id, 'cancel', options));

  withComputing(addIdCommand(program, 'retry', 'Try failed runs again, with their seeds', ['retry barrier'])).action(
    async (id, options) => (await actions()).proceed((client) => client.control(id, 'retry'), options),
  );

  withComputing(
    addIdCommand(program, 'extend', 'Raise the runs for each point', ['extend barrier --runs 200']).requiredOption(
      '--runs <n>',
      'the new number of runs for each point',
      wholeNumber(1),
    ),
  ).action(async (id, options) => (await actions()).proceed((client) => client.extend(id, options.runs), options));

  addIdCommand(program, 'replay', 'Recompute a run, and check that every bit matches', [
    'replay barrier --point 0 --run 7',
  ])
    .requiredOption('--point <index>', 'the point, counted from 0', wholeNumber(0))
    .requiredOption('--run <index>', 'the run, counted from 0', wholeNumber(0))
    .addOption(pluginOption())
    .addOption(formatOption({ printsTable: false }))
    .action(async (id, options) => (await actions()).replay(id, options));
}
