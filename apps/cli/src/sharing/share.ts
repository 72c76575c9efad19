// The server's side of `serve --share`.
import { randomBytes } from 'node:crypto';
import type { CoordinatorOptions, RunningCoordinator } from '@tailrun/coordinator';
import { openGateway, type Gateway } from '@tailrun/embedded';
import { thisPlace } from '@tailrun/embedded/place';
import * as environment from '../environment';
import { isLoopback } from '@tailrun/service';
import { badInput, Exit, EXIT } from '../exit';
import { bindingOf, hostAndPort, type Binding } from './addresses';
import { findSharedServer } from './discovery';
import { announce, asWorkerUrl, pathOf, readVariables, withdraw, WORKER_ROLE, writeVariables } from './files';

const USUAL_PORT = 7601;

/** Opens the embedded database to workers on other machines, and tells them and other commands where to call. */
export class Share {
  private readonly earlier = asWorkerUrl(readVariables('worker.env').TAILRUN_DATABASE_URL);
  private readonly password = /^[0-9a-f]{48}$/.exec(this.earlier?.password ?? '')?.[0] ?? newSecret();
  private readonly token = environment.token() ?? (readVariables('client.env').TAILRUN_TOKEN || newSecret());
  private gateway?: Gateway;
  private instance = '';

  private constructor(
    private readonly binding: Binding,
    private readonly port?: number,
  ) {}

  /** Refuses what cannot work before anything has started. */
  static async prepare(host: string, port?: number): Promise<Share> {
    if (environment.databaseUrl()) {
      throw badInput(
        '--share is for the embedded database. Unset TAILRUN_DATABASE_URL, or leave out --share and give the ' +
          'workers that same variable.',
      );
    }
    const binding = await bindingOf(host);
    const rival = await findSharedServer();
    if (rival) throw new Exit(EXIT.failed, `The server at ${rival.url} already shares ${environment.home()}.`);
    return new Share(binding, port);
  }

  get coordinatorOptions(): Pick<CoordinatorOptions, 'host' | 'token' | 'workerRole'> {
    const { binding, token, password } = this;
    return { host: binding.address, token, workerRole: { name: WORKER_ROLE, password } };
  }

  /** Call once the coordinator has set up the role. Gives the lines that tell the user of it. */
  async open(databaseUrl: string, { url, instance }: RunningCoordinator): Promise<string[]> {
    this.gateway = await this.listen(databaseUrl);
    this.instance = instance;
    const { reachableAt } = this.binding;
    const urls = reachableAt.map((address) => `http://${hostAndPort(address, new URL(url).port || 80)}`);
    const host = hostAndPort(reachableAt[0], this.gateway.port);
    const workerUrl = Object.assign(new URL(databaseUrl), { host, username: WORKER_ROLE, password: this.password });

    writeVariables('worker.env', { TAILRUN_DATABASE_URL: workerUrl.href, TAILRUN_REDIS_URL: environment.redisUrl() });
    writeVariables('client.env', { TAILRUN_URL: urls[0], TAILRUN_TOKEN: this.token });
    announce({ pid: process.pid, place: thisPlace(), instance, urls });
    return [
      `Workers connect to ${host}, unencrypted. Their variables are in ${pathOf('worker.env')}`,
      `The address and the token for clients and the dashboard are in ${pathOf('client.env')}`,
      ...this.warnings(host),
    ];
  }

  close(): void {
    withdraw({ instance: this.instance });
    this.gateway?.close();
  }

  private async listen(url: string): Promise<Gateway> {
    const host = this.binding.address;
    const on = (port: number): Promise<Gateway> => openGateway({ url, role: WORKER_ROLE, host, port });
    const opening =
      this.port === undefined ? on(Number(this.earlier?.port || USUAL_PORT)).catch(() => on(0)) : on(this.port);
    return opening.catch(({ code, message }: NodeJS.ErrnoException) => {
      const cause = code === 'EADDRINUSE' ? `port ${this.port} is in use. Choose another with --share-port` : message;
      throw new Exit(EXIT.failed, `Cannot listen for workers on ${host}: ${cause}.`);
    });
  }

  private warnings(host: string): string[] {
    const [first, ...others] = this.binding.reachableAt;
    const redisUrl = environment.redisUrl();
    const warnings = [
      isLoopback(first) && `${first} is a loopback address, which no other machine can reach. See --host.`,
      others.length > 0 && `This machine is also at ${others.join(', ')}. To have one in the files, give it as --host.`,
      redisUrl &&
        isLoopback(new URL(redisUrl).hostname) &&
        'TAILRUN_REDIS_URL is a loopback address, which no other machine can reach. Unset it, or give another.',
      this.earlier &&
        this.earlier.host !== host &&
        `Workers used to connect to ${this.earlier.host}. Restart those that are still running.`,
    ];
    return warnings.flatMap((warning) => warning || []);
  }
}

function newSecret(): string {
  return randomBytes(24).toString('hex');
}
