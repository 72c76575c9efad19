import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import type { MemoryLimit } from '@tailrun/service';
import { ranOutOf } from '../protocol';
import type { Program } from './manifest';
import { Output, ProgramFailure } from './output';
import { cpuSecondsOfExited, guardTree, IS_MEASURED, treeCpuSeconds, treeMemoryMb } from './process-tree';

/** What came of one request: a reply, or why there is none. */
export type Exchange = { output: Output } & ({ reply: object } | { failure: string; diedByItself: boolean });

const WATCH_MS = 200;
/**
 * A program that has used no CPU for so long is probably waiting for the end of its input, or holds its reply in a
 * buffer. Closing its input cures both, and costs one that is merely asleep no more than a restart.
 */
const IDLE_MS = 2000;
/** How long the pipes of a program that was ended may stay open, as they do if a daemon of its making holds them. */
const CLOSE_MS = 1000;

/** Each core has a program of its own, so the usual pools of threads would only fight. Python would hold its replies back. */
const DEFAULT_VARIABLES = { OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1', PYTHONUNBUFFERED: '1' };
const WITHHELD_VARIABLES = /^(TAILRUN_|PGPASS)/i;

/** One life of a program, in which it may answer many requests. */
export class ProgramProcess {
  /** False once it has ended, or can be sent no more. */
  usable = true;
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly endTree: (hasExited: boolean) => void;
  private output = new Output();
  private settle?: (exchange: Exchange) => void;
  private failure?: string;
  private exit?: { how: string; cpuSeconds: number };
  private cpuSecondsTaken = 0;
  private busySeconds = 0;

  constructor(
    { command, folder }: Program,
    private readonly memory: MemoryLimit,
  ) {
    const inherited = Object.entries(process.env).filter(([name]) => !WITHHELD_VARIABLES.test(name));
    const env = { ...DEFAULT_VARIABLES, ...Object.fromEntries(inherited) };
    const child = spawn(command[0], command.slice(1), { cwd: folder, env, detached: process.platform !== 'win32' });
    this.child = child;
    this.endTree = child.pid === undefined ? () => {} : guardTree(child.pid, () => child.kill('SIGKILL'));

    child.on('error', (error) => this.fail(`could not be started: ${whyNotStarted(command[0], error)}`));
    // A program that has gone takes no input, and its exit says why.
    child.stdin.on('error', () => {});
    child.stdout.setEncoding('utf8').on('data', (text: string) => this.onStdout(text));
    child.stderr.setEncoding('utf8').on('data', (text: string) => this.take(() => this.output.addStderr(text)));
    child.on('exit', (code, signal) => {
      this.exit = { how: signal ?? `exit code ${code}`, cpuSeconds: cpuSecondsOfExited() };
      this.end();
    });
    child.on('close', () => this.onClose());
  }

  /** Never rejects. It leaves the limit on time to the worker, which ends the whole compute process. */
  async ask(request: object, print: (lines: string[]) => void): Promise<Exchange> {
    const start = performance.now();
    const flush = ({ logged }: Output): void => void (logged.length > 0 && print(logged.splice(0)));
    // While it runs too, since the lines of a run that hangs are the ones that are wanted.
    const timers = [this.watch(), setInterval(() => flush(this.output), WATCH_MS)];
    const exchange = await new Promise<Exchange>((settle) => {
      this.settle = settle;
      this.child.stdin.write(`${JSON.stringify(request)}\n`);
    });
    timers.forEach(clearInterval);
    flush(exchange.output);
    this.busySeconds += (performance.now() - start) / 1000;
    return exchange;
  }

  /** The CPU seconds that it and its descendants have used since the last call. Without /proc, its time at work. */
  takeCpuSeconds(): number {
    const before = this.cpuSecondsTaken;
    this.cpuSecondsTaken = Math.max(before, IS_MEASURED ? this.cpuSeconds() : this.busySeconds);
    return this.cpuSecondsTaken - before;
  }

  end(): void {
    this.usable = false;
    this.endTree(this.exit !== undefined);
    setTimeout(() => this.onClose(), CLOSE_MS).unref();
  }

  private cpuSeconds(): number {
    return this.exit?.cpuSeconds ?? (this.child.pid === undefined ? 0 : treeCpuSeconds(this.child.pid));
  }

  private watch(): NodeJS.Timeout {
    let [cpuSeconds, idleMs] = [0, 0];
    return setInterval(() => {
      const { pid, stdin } = this.child;
      if (!IS_MEASURED || pid === undefined || this.exit) return;
      if (treeMemoryMb(pid) > this.memory.mb) this.fail(ranOutOf(this.memory));
      const before = cpuSeconds;
      cpuSeconds = treeCpuSeconds(pid);
      // Under 1% of a core, since an interpreter's timers tick while it waits.
      idleMs = cpuSeconds - before < WATCH_MS / 1e5 ? idleMs + WATCH_MS : 0;
      if (idleMs !== IDLE_MS || !this.usable) return;
      this.usable = false;
      stdin.end();
      this.output.logged.push('(It was idle, so its input was closed. It should read one line, and flush one line)');
    }, WATCH_MS);
  }

  private onStdout(text: string): void {
    if (this.failure) return;
    const { output } = this;
    this.take(() => output.addStdout(text));
    if (output.replies.length === 0) return;
    // A further reply would be taken for that of the next run.
    if (output.replies.length > 1 || !this.settle) return this.fail('replied more than once to one run');
    // Not at once, since what it wrote to stderr before its reply may be the next event.
    setImmediate(() => this.output === output && !this.failure && this.finish());
  }

  private take(add: () => void): void {
    try {
      add();
    } catch (error) {
      if (!(error instanceof ProgramFailure)) throw error;
      this.fail(error.message);
    }
  }

  /** The request fails once the pipes have closed, so that all its stderr has come. */
  private fail(failure: string): void {
    if (this.failure) return;
    this.failure = failure;
    this.end();
  }

  private onClose(): void {
    // The last line need not end.
    this.onStdout('\n');
    this.child.stdout.destroy();
    this.child.stderr.destroy();
    this.finish();
  }

  private finish(): void {
    const { output, failure, exit } = this;
    const [reply] = output.replies;
    if (failure) this.settle?.({ output, failure, diedByItself: false });
    else if (reply) this.settle?.({ output, reply });
    else this.settle?.({ output, failure: `ended with ${exit?.how} before it replied`, diedByItself: true });
    this.settle = undefined;
    this.output = new Output();
  }
}

function whyNotStarted(file: string, { code, message }: NodeJS.ErrnoException): string {
  if (code === 'EACCES') return `${file} is not executable`;
  if (code !== 'ENOENT') return message;
  if (/[/\\]/.test(file)) return `there is no ${file}, or no interpreter for it`;
  return `there is no ${file} on this worker's PATH`;
}
