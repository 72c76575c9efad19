import { neutralise } from '@tailrun/documents/text';
import { Command } from 'commander';
import { addClusterCommands } from './commands/cluster';
import { addControlCommands } from './commands/control';
import { addDataCommands } from './commands/data';
import { addHousekeepingCommands } from './commands/housekeeping';
import { addResultCommands } from './commands/results';
import { addRunCommands } from './commands/run';
import { EXIT } from './exit';

const EPILOGUE = `
An <id> is an id, a unique prefix of one, or a name (its latest experiment).

To begin:
  tailrun examples
  tailrun run tailrun-examples/quickstart.yaml

Environment:
  TAILRUN_URL           the coordinator to talk to (default: a local one)
  TAILRUN_TOKEN         its bearer token
  TAILRUN_DATABASE_URL  Postgres (default: an embedded one)
  TAILRUN_REDIS_URL     Redis for the queue (default: the queue is in Postgres)
  TAILRUN_HOME          the folder of the embedded data
  TAILRUN_PLUGINS       plug-in files, comma-separated
  TAILRUN_LOG_LEVEL     of the JSON logs on stderr: debug, info, warn or error

Exit codes: 0 done, 1 runs failed or a service is unreachable, 2 bad input,
130 interrupted.`;

export function createProgram({ description, version }: { description: string; version: string }): Command {
  const program = new Command('tailrun')
    .description(description)
    .version(version)
    .exitOverride()
    .showHelpAfterError('(add --help for the options and an example)')
    .configureOutput({ outputError: (text, write) => write(neutralise(text)) })
    .configureHelp({
      subcommandTerm: (command) => `${command.name()} ${command.usage().replace('[options]', '').trim()}`,
    })
    .addHelpText('after', EPILOGUE)
    .hook('preAction', () => void process.on('SIGINT', () => process.exit(EXIT.interrupted)));

  addRunCommands(program.commandsGroup('Running:'));
  addResultCommands(program.commandsGroup('Results:'));
  addControlCommands(program.commandsGroup('Control:'));
  addHousekeepingCommands(program.commandsGroup('Keeping the history tidy:'));
  addClusterCommands(program.commandsGroup('Dashboard and cluster:'));
  addDataCommands(program.commandsGroup('Other:'));
  return program.helpCommand('help [command]', "Show a command's options and examples");
}
