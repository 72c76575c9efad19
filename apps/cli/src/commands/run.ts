import { Option, type Command } from 'commander';
import { addCommand, addIdCommand, coresOption, detachOption, formatOption, pluginOption, repeatable } from './options';

export function addRunCommands(program: Command): void {
  addCommand(program, 'run', 'Run an experiment and print its result', [
    'run barrier.yaml',
    'run barrier.yaml --set model.volatility=30% --runs 200 --format csv',
    'run - --dry-run < barrier.yaml',
  ])
    .argument('<file>', 'YAML or JSON, or - for standard input')
    .option('--set <path=value>', 'override a value of the file (repeatable)', repeatable)
    .option('--runs <n>', 'runs for each point')
    .option('--seed <n>', "the experiment's seed")
    .option('--dry-run', 'print the points, runs and a rough CPU time, and store nothing')
    .option('--fresh', 'reuse no stored run')
    .addOption(detachOption())
    .addOption(coresOption())
    .addOption(pluginOption())
    .addOption(formatOption())
    .action(async (file, options) => (await import('../actions/run')).run(file, options));

  addIdCommand(program, 'wait', 'Follow an experiment to its end, and print the result', ['wait barrier'])
    .addOption(coresOption())
    .addOption(pluginOption())
    .addOption(formatOption())
    .addOption(new Option('--background', 'compute for --detach, until the experiment ends or is paused').hideHelp())
    .action(async (id, options) => (await import('../actions/wait')).wait(id, options));
}
