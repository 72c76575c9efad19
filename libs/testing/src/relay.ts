import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

/** The address that a provider gives out for a server: it can move to another, and its connections can go dead. */
export class Relay {
  /** How many connections it has accepted. */
  accepted = 0;
  private readonly pairs = new Set<Socket[]>();
  private readonly silenced = new WeakSet<Socket[]>();
  private readonly server = createServer({ noDelay: true, allowHalfOpen: true }, (client) => this.accept(client));

  /** New connections go to `targetPort` on loopback, or nowhere if it is null. Those that are open stay as they are. */
  private constructor(public targetPort: number | null) {}

  static async start(targetPort: number, host = '127.0.0.1'): Promise<Relay> {
    const relay = new Relay(targetPort);
    await once(relay.server.listen(0, host), 'listening');
    return relay;
  }

  /** A server's URL, by way of this address. */
  reroute(url: string): string {
    const { address, port } = this.server.address() as AddressInfo;
    return Object.assign(new URL(url), { host: `${address}:${port}` }).href;
  }

  /** The open connections carry nothing more, and neither end is told, as when a firewall or a proxy loses its state. */
  silence(): void {
    for (const pair of this.pairs) this.silenced.add(pair);
  }

  stop(): void {
    this.server.close();
    for (const socket of [...this.pairs].flat()) socket.destroy();
  }

  private accept(client: Socket): void {
    this.accepted++;
    const port = this.targetPort;
    const pair = port === null ? [client] : [client, connect({ port, host: '127.0.0.1', noDelay: true })];
    this.pairs.add(pair);
    if (port === null) this.silenced.add(pair);
    for (const [side, socket] of pair.entries()) {
      const other = (): Socket | undefined => (this.silenced.has(pair) ? undefined : pair[1 - side]);
      socket.on('data', (data) => other()?.write(data));
      socket.on('end', () => other()?.end());
      socket.on('error', () => other()?.destroy());
      socket.on('close', () => pair.every(({ destroyed }) => destroyed) && this.pairs.delete(pair));
    }
  }
}
