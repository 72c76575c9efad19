import { fork, type ChildProcess } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { MemoryLimit } from '@tailrun/service';
import { IS_MEASURED, treeMemoryMb } from './programs/process-tree';
import {
  OUT_OF_MEMORY,
  ranOutOf,
  type Answer,
  type Assignment,
  type ComputeMessage,
  type ComputeSettings,
  type Fault,
  type Printout,
  type Task,
} from './protocol';

export interface Execution {
  /** To the first tasks, in order. */
  answers: Answer[];
  /** Of the task after the last answer. Null if the rest were never begun, or were stopped by the caller. */
  fault: Fault | null;
}

/** Hears of an execution as it goes on. */
export interface Observer {
  onTask?(task: Task): void;
  onPrintout?(printout: Printout): void;
}

export type Compute = Pick<ComputeProcess, 'usable' | 'execute' | 'end'>;

const REFERENCE_TIMEOUT_SECONDS = 60;
const OUTPUT_KEPT = 4000;

// Bundled, the program lies beside this code. Run from source, as some tests do, it needs a loader.
const FROM_SOURCE = import.meta.url.endsWith('.ts');
const PROGRAM = fileURLToPath(new URL(FROM_SOURCE ? './compute.ts' : './compute.js', import.meta.url));
const LOADER = FROM_SOURCE ? ['--import', 'tsx'] : [];

/** One long-lived child process. It is ended to stop a run, since nothing else interrupts a synchronous loop. */
export class ComputeProcess {
  /** False once it has ended or been told to. */
  usable = true;
  private readonly child: ChildProcess;
  private readonly ended: Promise<void>;
  private ready = false;
  private output = '';
  private exceeded?: MemoryLimit;
  private listener?: (message: ComputeMessage) => void;

  constructor(private readonly settings: ComputeSettings) {
    this.child = fork(PROGRAM, [JSON.stringify(settings)], {
      execArgv: [...LOADER, `--max-old-space-size=${settings.memory.mb}`],
      // Node would spend a quarter of the start reading these certificates, which only users' code can need.
      env: settings.pluginFiles.length > 0 ? process.env : { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
      // What a plug-in prints must not end up among a command's results or the JSON logs.
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    this.child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      this.output = (this.output + text).slice(-OUTPUT_KEPT);
    });
    this.child.on('message', (message: ComputeMessage) => {
      this.ready ||= message.kind === 'ready';
      this.listener?.(message);
    });
    this.child.on('error', (error) => (this.output += error.message));
    this.ended = new Promise((resolve) => {
      this.child.on('close', (code, signal) => {
        this.usable = false;
        this.listener?.({ kind: 'fault', fault: this.causeOfDeath(signal ?? `exit code ${code}`) });
        resolve();
      });
    });
  }

  /** Never rejects. After a fault or an abort the process is no longer usable. */
  execute(
    assignment: Assignment,
    timeoutSeconds: number,
    signal?: AbortSignal,
    { onTask, onPrintout }: Observer = {},
  ): Promise<Execution> {
    const answers: Answer[] = [];
    if (signal?.aborted) return Promise.resolve({ answers, fault: null });
    return new Promise((resolve) => {
      let timer: NodeJS.Timeout | undefined;
      const finish = (fault: Fault | null): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', abort);
        this.listener = undefined;
        resolve({ answers, fault: answers.length < assignment.tasks.length ? fault : null });
      };
      const interrupt = (fault: Fault | null): void => {
        void this.end();
        finish(fault);
      };
      const abort = (): void => interrupt(null);
      const timeNextTask = (): void => {
        const task = assignment.tasks.at(answers.length);
        if (task) onTask?.(task);
        const seconds = task?.run === null ? REFERENCE_TIMEOUT_SECONDS : timeoutSeconds;
        const cause = `The run took longer than its timeoutSeconds of ${seconds}`;
        clearTimeout(timer);
        timer = setTimeout(() => interrupt({ type: 'limit', cause }), 1000 * seconds);
      };

      this.listener = (message) => {
        if (message.kind === 'printout') return onPrintout?.(message.printout);
        if (message.kind === 'end') return finish(null);
        if (message.kind === 'fault') return interrupt(message.fault);
        if (message.kind === 'ready') this.child.send(assignment);
        else if (message.kind !== 'repeat') answers.push(message);
        timeNextTask();
      };
      signal?.addEventListener('abort', abort);
      if (this.ready) this.listener({ kind: 'ready' });
    });
  }

  end(): Promise<void> {
    this.usable = false;
    this.child.kill('SIGKILL');
    return this.ended;
  }

  /** With the programs that it runs. */
  get memoryMb(): number {
    return IS_MEASURED && this.child.pid !== undefined ? treeMemoryMb(this.child.pid) : 0;
  }

  endForExceeding(limit: MemoryLimit): void {
    this.exceeded = limit;
    void this.end();
  }

  private causeOfDeath(exit: string): Fault {
    if (this.exceeded || this.output.includes(OUT_OF_MEMORY) || this.output.includes('heap out of memory')) {
      return { type: 'limit', cause: `The run ${ranOutOf(this.exceeded ?? this.settings.memory)}` };
    }
    const hint = exit === 'SIGKILL' ? ', which is how a machine that is out of memory ends one' : '';
    const lastWords = this.output.trim().slice(-500);
    const ending = `ended with ${exit}${hint}${lastWords && `: ${lastWords}`}`;
    return this.ready
      ? { type: 'crash', cause: `The compute process ${ending}` }
      : { type: 'unfit', cause: `Its compute process did not start, and ${ending}` };
  }
}
