// The embedded Postgres always listens on loopback alone. Other machines reach it through this gateway, which admits
// one role. So sharing needs no restart under the commands that are running, and cannot outlive its process.
import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

export interface GatewayOptions {
  /** Of the embedded Postgres. Only its address and its database count. */
  url: string;
  /** The only role that may log in. Postgres checks its password. */
  role: string;
  host: string;
  /** 0 takes any free one. */
  port: number;
}

export interface Gateway {
  port: number;
  /** Cuts the connections that are open. */
  close(): void;
}

// The first messages of a connection: https://www.postgresql.org/docs/18/protocol-message-formats.html
const HEADER_BYTES = 8;
const MAX_STARTUP_BYTES = 10_000;
const PROTOCOL_MAJOR = 3;
/** SSLRequest and GSSENCRequest. After the answer N, a client may go on in the clear. */
const ENCRYPTION_REQUESTS = [80877103, 80877104];
const INVALID_AUTHORIZATION = '28000';

const STARTUP_MS = 10_000;
/** Postgres's own keepalive reaches only as far as the gateway. */
const KEEPALIVE = { keepAlive: true, keepAliveInitialDelay: 10_000 };

export async function openGateway({ url, role, host, port }: GatewayOptions): Promise<Gateway> {
  const clients = new Set<Socket>();
  const server = createServer({ noDelay: true, ...KEEPALIVE }, (client) => {
    clients.add(client);
    client.on('error', () => {}).on('close', () => clients.delete(client));
    admit(client, role, new URL(url)).catch(() => client.destroy());
  });
  await once(server.listen(port, host), 'listening');
  // A connection that cannot be accepted, for want of descriptors, is tried again by its worker.
  server.on('error', () => {});
  return {
    port: (server.address() as AddressInfo).port,
    close() {
      server.close();
      for (const client of clients) client.destroy();
    },
  };
}

async function admit(client: Socket, role: string, postgres: URL): Promise<void> {
  const deadline = setTimeout(() => client.destroy(), STARTUP_MS).unref();
  const { version, parameters } = await readStartup(client);
  const database = postgres.pathname.slice(1);
  if (parameters.get('user') !== role || parameters.get('database') !== database) {
    client.resume().end(refusal(`Only the role ${role} may connect from the network, to the database ${database}.`));
    return;
  }
  clearTimeout(deadline);

  const server = connect({ host: postgres.hostname, port: Number(postgres.port), noDelay: true });
  server.on('error', () => client.destroy());
  client.on('close', () => server.destroy());
  // Written anew, so that Postgres reads just what was checked here.
  server.write(startupMessage(version, parameters));
  client.pipe(server).pipe(client);
}

async function readStartup(client: Socket): Promise<{ version: number; parameters: Map<string, string> }> {
  const header = await readBytes(client, HEADER_BYTES);
  const [length, version] = [header.readUInt32BE(0), header.readUInt32BE(4)];
  if (ENCRYPTION_REQUESTS.includes(version)) {
    client.write('N');
    return readStartup(client);
  }
  if (version >>> 16 !== PROTOCOL_MAJOR || length <= HEADER_BYTES || length > MAX_STARTUP_BYTES) {
    throw new Error('Not a Postgres client');
  }
  const words = (await readBytes(client, length - HEADER_BYTES)).toString().split('\0');
  const parameters = new Map<string, string>();
  for (let at = 0; words[at]; at += 2) parameters.set(words[at], words[at + 1] ?? '');
  return { version, parameters };
}

async function readBytes(socket: Socket, count: number): Promise<Buffer> {
  let wake = (): void => {};
  const onChange = (): void => wake();
  socket.on('readable', onChange).on('close', onChange);
  try {
    for (;;) {
      const bytes: Buffer | null = socket.read(count);
      if (bytes?.length === count) return bytes;
      if (bytes || socket.destroyed) throw new Error('The client has left');
      await new Promise<void>((resolve) => (wake = resolve));
    }
  } finally {
    socket.off('readable', onChange).off('close', onChange);
  }
}

function startupMessage(version: number, parameters: Map<string, string>): Buffer {
  const body = Buffer.from(`${[...parameters].flat().join('\0')}\0\0`);
  return Buffer.concat([int32(HEADER_BYTES + body.length), int32(version), body]);
}

/** An ErrorResponse, which any client shows as it would one of the server's. */
function refusal(message: string): Buffer {
  const fields = Buffer.from(`SFATAL\0C${INVALID_AUTHORIZATION}\0M${message}\0\0`);
  return Buffer.concat([Buffer.from('E'), int32(4 + fields.length), fields]);
}

function int32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}
