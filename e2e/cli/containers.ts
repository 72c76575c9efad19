// Containers and machines of the tests' own, made of Linux's namespaces.
import { spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Child, findLinuxTool, TAILRUN_BIN, temporaryFolder } from '@tailrun/testing';
import { onTestFinished } from 'vitest';
import { descendantsOf, type User } from './fixtures';

const NAMESPACES = ['--pid', '--net', '--ipc', '--uts', '--fork', '--kill-child', '--mount-proc'];

/** Reasons to skip a test, or undefined. */
export const lacksRoot = process.platform === 'linux' && process.geteuid?.() === 0 ? undefined : 'needs root on Linux';
export const lacksNamespaces =
  lacksRoot ?? (spawnSync('unshare', [...NAMESPACES, 'true']).status === 0 ? undefined : 'needs namespaces');
export const lacksFuse = lacksNamespaces ?? (existsSync('/dev/fuse') ? undefined : 'needs FUSE');

/** Runs the command after the shell lines `setup`, in namespaces that end when it does. */
export function inContainer(user: User, host: string, args: string, setup: string[] = [], env = {}): Child {
  const lines = ['set -e', `${findLinuxTool('ip', 'iproute2')} link set lo up`, `hostname ${host}`, ...setup, '"$@"'];
  const command = ['sh', '-c', lines.join('\n'), 'sh', process.execPath, TAILRUN_BIN, ...args.split(' ')];
  const container = new Child(
    'unshare',
    [...NAMESPACES, ...command],
    user.options({ env: { PATH: process.env.PATH, ...env } }),
  );
  onTestFinished(async () => void (await container.stop('SIGKILL')));
  return container;
}

/**
 * A container with a boot id of its own, and the home on a FUSE mount of its own. No lock reaches from one such mount
 * to another, as on NFS with `nolock`, or after the server has dropped a silent machine's locks.
 */
export function onMachine(user: User, host: string, args: string): Child {
  const folder = temporaryFolder();
  const mount = join(folder, 'home');
  for (const path of [mount, user.home]) mkdirSync(path, { recursive: true });
  writeFileSync(join(folder, 'boot_id'), randomUUID());
  const setup = [
    `mount --bind ${folder}/boot_id /proc/sys/kernel/random/boot_id`,
    `${findLinuxTool('bindfs', 'bindfs')} ${user.home} ${mount}`,
  ];
  return inContainer(user, host, args, setup, { TAILRUN_HOME: mount });
}

/** Signals every process of a container, its detached Postgres too. */
export function signalAll(container: Child, signal: NodeJS.Signals): void {
  for (const pid of descendantsOf(container.pid)) {
    try {
      process.kill(pid, signal);
    } catch {
      // It has just ended.
    }
  }
}
