import { Option, type Command } from 'commander';
import {
  addCommand,
  addFilterOptions,
  addIdCommand,
  experimentId,
  formatOption,
  repeatable,
  wholeNumber,
} from './options';

function limitOption(what: string): Option {
  return new Option('--limit <n>', `the most ${what} to print (default: 50 in a table, else all)`).argParser(
    wholeNumber(1),
  );
}

export function addResultCommands(program: Command): void {
  addFilterOptions(
    addCommand(program, 'list', 'List experiments, newest first', ['list', 'list --tag barrier --since 2026-01-01']),
  )
    .addOption(limitOption('experiments'))
    .addOption(formatOption())
    .action(async (options) => (await import('../actions/history')).list(options));

  addIdCommand(program, 'show', 'Print a result, as far as it has come', [
    'show barrier',
    'show 3f9a --format json',
    'show barrier --pivot estimator --format latex > table.tex',
  ])
    .option('--pivot <path>', 'a column for each value of this swept path')
    .option('--value <field>', "what a pivot's cells hold, such as cv (default: the price and each output)")
    .addOption(formatOption())
    .action(async (id, options) => (await import('../actions/results')).show(id, options));

  addIdCommand(program, 'runs', 'Print every run of an experiment', ['runs barrier --format csv > runs.csv'])
    .addOption(formatOption())
    .action(async (id, options) => (await import('../actions/results')).runs(id, options));

  addCommand(program, 'query', 'Search the points of all experiments', [
    "query 'contract.type = barrier and cv < 0.1' --sort workVariance",
    "query 'estimator.type in (ams, smc)' --sort mean --desc --limit 5",
  ])
    .argument('[expression]', 'comparisons of result fields, with and, or, not, in and ( )')
    .option('--sort <field>', 'order by this field')
    .option('--desc', 'largest first')
    .addOption(limitOption('points'))
    .addOption(formatOption())
    .action(async (expression, options) => (await import('../actions/history')).query(expression, options));

  addCommand(program, 'compare', 'Set estimators or experiments side by side', [
    'compare barrier --baseline mc',
    'compare 3f9a 71c2 --format csv',
  ])
    .argument<string[]>('<id...>', 'one experiment with several estimators, or several experiments', (id, earlier) =>
      repeatable(experimentId(id), earlier),
    )
    .option('--baseline <estimator>', "the type or label to set the others against (default: the first point's)")
    .addOption(formatOption())
    .action(async (ids, options) => (await import('../actions/history')).compare(ids, options));

  addIdCommand(program, 'plot', 'Write one figure as an SVG file', [
    'plot barrier --out price.svg',
    'plot barrier --x contract.strike --y cv --series estimator --out cv.svg',
  ])
    .requiredOption('--out <file>', 'where to write, or - for standard output')
    .option(
      '--x <path>',
      'a swept path, or cpuSeconds for the error against the time (default: the longest numeric one)',
    )
    .option('--y <field>', "a point's field such as cv, an output, or a book's total or total.OUTPUT (default: price)")
    .option('--series <path>', 'a swept path, or none (default: the estimator)')
    .option(
      '--at <path=value>',
      'where to hold a further swept path (repeatable; default: its first value)',
      repeatable,
    )
    .addOption(
      new Option('--scale <scale>', 'of the values (default: log if they span a factor of 30)').choices([
        'linear',
        'log',
      ]),
    )
    .action(async (id, options) => (await import('../actions/plot')).plot(id, options));

  addIdCommand(program, 'report', 'Write tables and plots to one HTML file', ['report barrier --out barrier.html'])
    .requiredOption('--out <file>', 'where to write, or - for standard output')
    .action(async (id, options) => (await import('../actions/results')).report(id, options));
}
