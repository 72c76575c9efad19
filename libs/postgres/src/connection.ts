import { randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';
import pg from 'pg';
import { ConnectionDropped, isReadOnly, noteFailureToConnect } from './failures';
import { beginPinned, pinForSession, type Settings } from './session';
import { watchForSilence } from './silence';

export interface ConnectionConfig extends pg.ClientConfig {
  /** To pin beside those that results depend on. */
  settings?: Settings;
  /** The authorities to trust, in place of Node's. */
  certificates?: string[];
}

type Callback<Result> = (error: Error | null, result?: Result) => void;

const GOODBYE_MS = 1000;
const BEGINS = /^(BEGIN|START TRANSACTION)$/;
const NEEDS_NO_TRANSACTION = /^(VACUUM|COMMIT|ROLLBACK)\b/;
/** A lone statement holds its locks until the client commits, which a frozen client never does. */
const LONE_STATEMENT: Settings = { idle_in_transaction_session_timeout: '15s' };

const openConnections = new Set<Connection>();

/** The driver's client, with the given authorities and an end that does not wait for a silent server. */
class Client extends pg.Client {
  constructor(config: ConnectionConfig) {
    super(config);
    // The driver lets a URL's TLS parameters replace all those of the configuration.
    if (config.certificates) Object.assign(this.ssl, { ca: config.certificates });
  }

  protected get socket(): Socket {
    return this.connection.stream as Socket;
  }

  override end(callback?: (error: Error) => void): Promise<void> {
    setTimeout(() => this.socket.destroy(), GOODBYE_MS).unref();
    return (super.end as (callback?: unknown) => Promise<void>)(callback);
  }
}

/**
 * A client for pg's pool whose settings are pinned, directly or through a pooler, and which leaves the pool when it
 * has gone silent or leads to a server that takes no writes.
 */
export class Connection extends Client {
  private readonly tag = `/* tailrun ${randomBytes(8).toString('hex')} */`;
  private serverPid: number | null = null;
  private isBehindPooler = false;
  private unanswered = 0;
  private previous: Promise<unknown> = Promise.resolve();

  constructor(private readonly config: ConnectionConfig = {}) {
    super(config);
    // A broken connection also rejects its statement, which is where callers hear of it.
    this.on('error', () => {});
    this.connection.once('end', () => openConnections.delete(this));
  }

  // The driver's overloads take either a callback or a promise, which no single signature can say.
  override connect(callback?: unknown): never {
    return settle(this.open(), callback) as never;
  }

  override query(text: unknown, values?: unknown, callback?: unknown): never {
    if (typeof values === 'function') return this.query(text, undefined, values);
    if (typeof text !== 'string') throw new TypeError('A statement must be given as text');
    this.unanswered++;
    const result = this.previous.then(() => this.execute(text, values as unknown[])).finally(() => this.unanswered--);
    this.previous = result.catch(() => {});
    return settle(result, callback) as never;
  }

  private async open(): Promise<this> {
    try {
      await super.connect();
      const [{ pid }] = (await this.send('SELECT pg_backend_pid() AS pid')).rows;
      // A pooler makes up the process id that it greets a client with.
      this.isBehindPooler = pid !== (this as { processID?: number }).processID;
      if (!this.isBehindPooler) {
        this.serverPid = pid;
        await this.send(pinForSession(this.config.settings ?? {}));
      }
      openConnections.add(this);
      return this;
    } catch (error) {
      noteFailureToConnect(error as Error);
      void this.end();
      throw error;
    }
  }

  private async execute(text: string, values?: unknown[]): Promise<pg.QueryResult> {
    try {
      const isPinned = !this.isBehindPooler || this.getTransactionStatus() !== 'I' || NEEDS_NO_TRANSACTION.test(text);
      return await (isPinned ? this.send(text, values) : this.sendPinned(text, values));
    } catch (error) {
      if (isReadOnly(error)) {
        // Ended within its transaction, it takes a pooler's connection to that server with it.
        void this.end();
        this.dropIdlePeers(error as Error);
      }
      throw error;
    }
  }

  /** A pooler may give each transaction another server process, so each is pinned anew. */
  private async sendPinned(text: string, values?: unknown[]): Promise<pg.QueryResult> {
    const { settings = {} } = this.config;
    if (BEGINS.test(text)) return [await this.send(beginPinned(settings))].flat()[0];
    try {
      await this.send(beginPinned({ ...settings, ...LONE_STATEMENT }));
      const result = await this.send(text, values);
      await this.send('COMMIT');
      return result;
    } catch (error) {
      if (!isReadOnly(error)) await this.send('ROLLBACK').catch(() => {});
      throw error;
    }
  }

  private async send(text: string, values?: unknown[]): Promise<pg.QueryResult> {
    const { socket, tag, serverPid: pid } = this;
    const newClient = (config: pg.ClientConfig): pg.Client => new Client({ ...this.config, ...config });
    const bytesBefore = socket.bytesWritten;
    const answer = super.query(`${tag} ${text}`, values);
    const stopWatching = watchForSilence({ socket, tag, pid, newClient }, socket.bytesWritten - bytesBefore, () => {
      const error = new ConnectionDropped('The connection went silent');
      socket.destroy(error);
      this.dropIdlePeers(error);
    });
    return answer.finally(stopWatching);
  }

  /** What befell one connection has likely befallen the others, and each would take seconds to find that out. */
  private dropIdlePeers(cause: Error): void {
    for (const peer of openConnections) {
      const isIdle = peer.unanswered === 0 && peer.getTransactionStatus() === 'I';
      if (peer === this || !isIdle || peer.config.connectionString !== this.config.connectionString) continue;
      peer.socket.destroy(new ConnectionDropped(cause.message, { cause }));
    }
  }
}

function settle<Result>(promise: Promise<Result>, callback: unknown): Promise<Result> | undefined {
  if (!callback) return promise;
  const done = callback as Callback<Result>;
  promise.then((result) => done(null, result), done);
  return undefined;
}
