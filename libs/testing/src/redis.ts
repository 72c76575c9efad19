import { freePort } from '@tailrun/embedded';
import { Child } from './child';
import { temporaryFolder } from './cleanup';
import { findRedisServer } from './system-packages';

export interface TestRedis {
  url: string;
  port: number;
  /** Ends the server with SIGKILL. It keeps nothing on disk. */
  kill(): Promise<void>;
  /** Starts it again, empty, on the same port, first killing it if it runs. */
  restart(): Promise<void>;
  stop(): Promise<void>;
}

/** A redis-server of one's own on a free port. `settings` are further lines of its configuration. */
export async function startRedis(settings: Record<string, string> = {}): Promise<TestRedis> {
  const program = findRedisServer();
  const port = await freePort();
  const configuration = { port, bind: '127.0.0.1', save: '', 'maxmemory-policy': 'noeviction', ...settings };
  const flags = Object.entries(configuration).flatMap(([name, value]) => [`--${name}`, String(value)]);

  async function launch(): Promise<Child> {
    const child = new Child(program, flags, { cwd: temporaryFolder() });
    await child.waitForOutput(/Ready to accept connections/);
    return child;
  }

  let server = await launch();
  const kill = async (): Promise<void> => void (await server.stop('SIGKILL'));
  return {
    url: `redis://127.0.0.1:${port}`,
    port,
    kill,
    stop: kill,
    async restart() {
      await kill();
      server = await launch();
    },
  };
}
