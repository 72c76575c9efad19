import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { freePort } from '@tailrun/embedded';
import { Child, type ChildOptions, type Outcome } from './child';
import { temporaryFolder } from './cleanup';
import { waitFor } from './poll';

export const TAILRUN_BIN = fileURLToPath(new URL('../../../dist/tailrun.js', import.meta.url));

/**
 * This process's environment less its TAILRUN_ variables, with `added`. The home is a temporary one unless given, so no
 * test can touch the developer's own data.
 */
export function ownEnvironment(added: NodeJS.ProcessEnv = {}): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('TAILRUN_'));
  return { ...Object.fromEntries(inherited), ...added, TAILRUN_HOME: added.TAILRUN_HOME ?? temporaryFolder() };
}

/** Starts the built command, in its `ownEnvironment`. */
export function spawnTailrun(args: string[], options: ChildOptions = {}): Child {
  if (!existsSync(TAILRUN_BIN)) throw new Error(`${TAILRUN_BIN} is missing. Run: npm run build`);
  return new Child(process.execPath, [TAILRUN_BIN, ...args], { ...options, env: ownEnvironment(options.env) });
}

export function runTailrun(args: string[], options: ChildOptions = {}): Promise<Outcome> {
  return spawnTailrun(args, options).exited;
}

/** Starts `tailrun serve`, on a free port unless one is given, and waits until it is ready. */
export async function serveTailrun(
  args: string[] = [],
  { port, ...options }: ChildOptions & { port?: number } = {},
): Promise<{ url: string; port: number; process: Child }> {
  port ??= await freePort();
  const url = `http://127.0.0.1:${port}`;
  const child = spawnTailrun(['serve', '--port', String(port), ...args], options);
  await child.waitForOutput(/Dashboard and API at/);
  await waitFor('the coordinator to be ready', async () => (await fetch(`${url}/readyz`)).ok);
  return { url, port, process: child };
}
