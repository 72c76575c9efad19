import type { RunResult } from '@tailrun/documents';
import type { Reference, Seeding } from '@tailrun/experiment';
import type { Point } from '@tailrun/pricing';
import type { MemoryLimit } from '@tailrun/service';

/** The argument, as JSON, with which a compute process starts. */
export interface ComputeSettings {
  pluginFiles: readonly string[];
  /** The process is ended when it holds more than this. */
  memory: MemoryLimit;
}

/** The run's index, or null for the point's reference price. */
export interface Task {
  point: number;
  run: number | null;
}

export interface StoredPoint {
  key: string;
  definition: Point;
  /** The plug-in files that it needs, as `pluginSetOf` names them. */
  plugin: string;
}

/** Tasks for a compute process, which answers each in turn. */
export interface Assignment extends Seeding {
  engine: string;
  points: Record<number, StoredPoint>;
  tasks: Task[];
  /** No task is begun after this long, which bounds the harm of a wrong guess at their cost. */
  sliceSeconds: number;
}

export type Answer =
  { kind: 'run'; run: RunResult } | { kind: 'reference'; point: number; reference: Reference | null };

/** Why a task gave no answer. */
export interface Fault {
  /** `limit` is that on time or memory. `unfit` is no fault of the run's: this worker could compute none. */
  type: 'crash' | 'limit' | 'unfit';
  cause: string;
}

/** What a program printed during a run, beside its reply. */
export interface Printout {
  program: string;
  seed: number;
  lines: string[];
}

export type ComputeMessage =
  | Answer
  | { kind: 'printout'; printout: Printout }
  | { kind: 'ready' }
  /** The task begins again, to be timed. */
  | { kind: 'repeat' }
  | { kind: 'end' }
  | { kind: 'fault'; fault: Fault };

export function ranOutOf({ mb, source }: MemoryLimit): string {
  return `ran out of memory: the limit is ${mb} MB (${source})`;
}

/** What the watchdog writes to stderr before it ends a process that holds too much. */
export const OUT_OF_MEMORY = 'compute process out of memory';
