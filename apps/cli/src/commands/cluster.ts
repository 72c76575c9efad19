import type { Command } from 'commander';
import { badInput } from '../exit';
import { addCommand, coresOption, formatOption, pluginOption, seconds, wholeNumber } from './options';

export function addClusterCommands(program: Command): void {
  addCommand(program, 'serve', 'Run the coordinator, its API and the dashboard', [
    'serve',
    'serve --host 0.0.0.0 --cores 0    # for a cluster; needs TAILRUN_TOKEN',
    'serve --host 10.0.0.5 --share     # for other machines, with nothing to install',
  ])
    .option('--host <address>', 'where to listen; beyond loopback it needs TAILRUN_TOKEN or --share', '127.0.0.1')
    .option('--port <port>', 'the port, or 0 for any free one', wholeNumber(0, 65535), 7600)
    .option('--share', 'let workers on other machines use the embedded database; needs --host')
    .option('--share-port <port>', 'their port (default: the last one used, or 7601)', wholeNumber(0, 65535))
    .addOption(coresOption('cores to compute on here, or 0 for none (default: all)'))
    .addOption(pluginOption())
    .action(async (options, command: Command) => {
      if (options.share && command.getOptionValueSource('host') === 'default') {
        throw badInput('--share needs --host, with an address of this machine that the others can reach, or 0.0.0.0.');
      }
      if (options.sharePort !== undefined && !options.share) throw badInput('--share-port needs --share.');
      await (await import('../actions/services')).serve(options);
    });

  addCommand(program, 'worker', 'Compute runs from the queue', [
    'worker --cores 8    # with TAILRUN_DATABASE_URL and TAILRUN_REDIS_URL set',
    'worker --exit-when-idle 120    # in a batch job',
  ])
    .addOption(coresOption('cores to compute on (default: all that it may use)', 1))
    .option('--exit-when-idle <seconds>', 'stop after so long with nothing to compute', seconds)
    .addOption(pluginOption())
    .action(async (options) => (await import('../actions/services')).worker(options));

  addCommand(program, 'workers', 'List the workers, what they are computing, and those lately lost', ['workers'])
    .option('--lost', 'list the lost ones in JSON and CSV too')
    .addOption(formatOption())
    .action(async (options) => (await import('../actions/history')).workers(options));
}
