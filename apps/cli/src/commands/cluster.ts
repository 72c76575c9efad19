import type { Command } from 'commander';
import { addCommand, coresOption, formatOption, pluginOption, wholeNumber } from './options';

export function addClusterCommands(program: Command): void {
  addCommand(program, 'serve', 'Run the coordinator, its API and the dashboard', [
    'serve',
    'serve --host 0.0.0.0 --cores 0    # for a cluster; needs TAILRUN_TOKEN',
  ])
    .option('--host <address>', 'where to listen; beyond loopback it needs TAILRUN_TOKEN', '127.0.0.1')
    .option('--port <port>', 'the port, or 0 for any free one', wholeNumber(0, 65535), 7600)
    .addOption(coresOption('cores to compute on here, or 0 for none (default: all)'))
    .addOption(pluginOption())
    .action(async (options) => (await import('../actions/services')).serve(options));

  addCommand(program, 'worker', 'Compute runs from the queue', [
    'worker --cores 8    # with TAILRUN_DATABASE_URL and TAILRUN_REDIS_URL set',
  ])
    .addOption(coresOption('cores to compute on (default: all that it may use)', 1))
    .addOption(pluginOption())
    .action(async (options) => (await import('../actions/services')).worker(options));

  addCommand(program, 'workers', 'List the live workers', ['workers'])
    .addOption(formatOption())
    .action(async (options) => (await import('../actions/history')).workers(options));
}
