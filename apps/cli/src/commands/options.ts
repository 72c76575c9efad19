import { STATUSES } from '@tailrun/documents';
import { InvalidArgumentError, Option, type Command } from 'commander';

export type TableFormat = 'table' | 'latex' | 'markdown';
export type DataFormat = 'json' | 'csv';
export type Format = TableFormat | DataFormat;

export function isData(format: Format): format is DataFormat {
  return format === 'json' || format === 'csv';
}

export interface FormatOptions {
  format: Format;
}

export interface ComputeOptions {
  cores?: number;
  plugin?: string[];
}

const MAX_CORES = 1024;

export function wholeNumber(min: number, max = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text.replace(/(?<=\d)_(?=\d)/g, ''));
    if (Number.isInteger(value) && value >= min && value <= max) return value;
    const range = max === Number.MAX_SAFE_INTEGER ? `of ${min} or more` : `from ${min} to ${max}`;
    throw new InvalidArgumentError(`Expected a whole number ${range}.`);
  };
}

export function seconds(text: string): number {
  if (/^(\d+\.?\d*|\.\d+)$/.test(text.trim())) return Number(text);
  throw new InvalidArgumentError('Expected a number of seconds, such as 120.');
}

export function experimentId(text: string): string {
  // In a URL, these would name the list or its parent rather than an experiment.
  if (/^\s*\.{0,2}$/.test(text)) throw new InvalidArgumentError('Expected an id, a prefix of one, or a name.');
  return text;
}

export function repeatable(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** LaTeX and Markdown are for the commands that print a table. */
export function formatOption({ printsTable = true } = {}): Option {
  const formats = ['table', 'json', 'csv', ...(printsTable ? ['latex', 'markdown'] : [])];
  return new Option('--format <format>', 'how to print').choices(formats).default('table');
}

export function coresOption(description = 'cores to compute on here (default: all)', min = 0): Option {
  return new Option('--cores <n>', description).argParser(wholeNumber(min, MAX_CORES));
}

export function pluginOption(): Option {
  return new Option(
    '--plugin <file>',
    'load your own models, contracts and estimators, or a program (repeatable)',
  ).argParser(repeatable);
}

export function detachOption(): Option {
  return new Option('--detach', 'return at once, and let it go on in the background');
}

export function addFilterOptions(command: Command): Command {
  return command
    .addOption(new Option('--status <status>', 'only those in this state').choices(STATUSES))
    .option('--tag <tag>', 'only those with this tag')
    .option('--name <text>', 'only those whose name contains this')
    .option('--since <date>', 'only those created at or after this ISO date or time')
    .option('--until <date>', 'only those created up to this ISO date or time');
}

/** A command whose help ends in examples. Each is written without the leading `tailrun`. */
export function addCommand(program: Command, name: string, description: string, examples: string[]): Command {
  const lines = examples.map((example) => `  tailrun ${example}`);
  return program
    .command(name)
    .description(description)
    .addHelpText('after', `\nExample${lines.length > 1 ? 's' : ''}:\n${lines.join('\n')}`);
}

/** A command about one experiment. */
export function addIdCommand(program: Command, name: string, description: string, examples: string[]): Command {
  return addCommand(program, name, description, examples).argument(
    '<id>',
    'an id, a unique prefix of one, or a name',
    experimentId,
  );
}
