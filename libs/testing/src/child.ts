import { spawn, type SpawnOptions } from 'node:child_process';
import { atExit } from './cleanup';
import { waitFor } from './poll';

export interface Outcome {
  /** null if a signal ended the process. */
  code: number | null;
  stdout: string;
  stderr: string;
}

export interface ChildOptions extends Pick<SpawnOptions, 'cwd' | 'env' | 'uid' | 'gid'> {
  /** Written to standard input, which is then closed. */
  input?: string | Uint8Array;
}

/** A process whose output is collected. It leads a group of its own, as a command in a terminal does. */
export class Child {
  readonly pid: number;
  readonly exited: Promise<Outcome>;
  stdout = '';
  stderr = '';
  private hasExited = false;

  constructor(program: string, args: string[], { input, ...options }: ChildOptions = {}) {
    const child = spawn(program, args, { ...options, detached: true });
    if (child.pid === undefined) throw new Error(`Could not start ${program}`);
    this.pid = child.pid;
    child.stdout.setEncoding('utf8').on('data', (text: string) => (this.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text: string) => (this.stderr += text));
    // The process may well end without reading its input.
    child.stdin.on('error', () => {}).end(input);

    const withdrawCleanup = atExit(() => this.signal('SIGKILL'));
    this.exited = new Promise((resolve) => {
      child.on('close', (code) => {
        this.hasExited = true;
        withdrawCleanup();
        resolve({ code, stdout: this.stdout, stderr: this.stderr });
      });
    });
  }

  /** Signals the process alone, or with `group` its children too, as Ctrl-C does. */
  signal(signal: NodeJS.Signals, { group = false } = {}): void {
    if (this.hasExited) return;
    try {
      process.kill(group ? -this.pid : this.pid, signal);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
    }
  }

  stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<Outcome> {
    this.signal(signal);
    return this.exited;
  }

  /** Waits until stdout or stderr matches, and fails with both if the process ends first. */
  async waitForOutput(pattern: RegExp): Promise<RegExpExecArray> {
    const match = (): RegExpExecArray | null => pattern.exec(this.stdout) ?? pattern.exec(this.stderr);
    await waitFor(`output that matches ${pattern}`, () => match() ?? this.hasExited).catch(() => {});
    const found = match();
    if (!found) throw new Error(`No output matched ${pattern}:\n${this.stdout}\n${this.stderr}`);
    return found;
  }
}
