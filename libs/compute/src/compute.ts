// The program of a compute process: it does what its parent assigns, one task at a time, and holds no connection.
import { failedRun, type RunResult } from '@tailrun/documents';
import { hashesIn, pointKey, runSeed, type Reference } from '@tailrun/experiment';
import {
  canonicalPoint,
  ENGINE_VERSION,
  estimate,
  EstimateError,
  PointError,
  pluginsUsedBy,
  programInput,
  referenceOutputs,
  referencePrice,
  type AnyPlugin,
  type PricingOptions,
} from '@tailrun/pricing';
import { withCpuTime } from './cpu-clock';
import { loadPlugins } from './plugins';
import { isProgram, type Program } from './programs/manifest';
import { ProgramRunner } from './programs/program-runner';
import type { Answer, Assignment, ComputeMessage, ComputeSettings, StoredPoint, Task } from './protocol';
import { IN_PROCESS, kindOf, OF_PROGRAM, WarmUp } from './warm-up';
import { startWatchdog } from './watchdog';

const settings = JSON.parse(process.argv[2]) as ComputeSettings;
// Ctrl-C reaches the whole process group, but it is for the worker to say when its runs stop.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});
process.on('disconnect', () => process.exit());

let plugins: readonly AnyPlugin[] = [];
const programs = new ProgramRunner(settings.memory, (printout) => void send({ kind: 'printout', printout }));
const warmUp = new WarmUp(() => send({ kind: 'repeat' }));

process.on('message', (assignment: Assignment) => {
  work(assignment).catch((error: unknown) => send({ kind: 'fault', fault: { type: 'crash', cause: String(error) } }));
});
void getReady();

async function getReady(): Promise<void> {
  await startWatchdog(settings.memory.mb);
  // The worker has loaded these files, so one that fails now has changed: `hasSameCode` finds that out for its runs alone.
  plugins = await loadPlugins(settings.pluginFiles).catch(() => []);
  await send({ kind: 'ready' });
}

/** Resolves once the message is written, so that the parent knows which task it was if the next one never ends. */
function send(message: ComputeMessage): Promise<void> {
  return new Promise((resolve) => process.send?.(message, () => resolve()));
}

async function work(assignment: Assignment): Promise<void> {
  const deadline = performance.now() + 1000 * assignment.sliceSeconds;
  /** Of the points that have been checked. */
  const kinds = new Map<number, string>();
  for (const task of assignment.tasks) {
    const stored = assignment.points[task.point];
    const program = programOf(stored);
    const isEdited = program && programs.mustStart(program) && !program.isUnchanged();
    if (isEdited || (!kinds.has(task.point) && !hasSameCode(assignment, task.point))) {
      const cause = 'tailrun or a plug-in has changed on its disk since it started. Restart it.';
      return send({ kind: 'fault', fault: { type: 'unfit', cause } });
    }
    const kind = kinds.get(task.point) ?? stored.plugin + kindOf(stored.definition);
    kinds.set(task.point, kind);
    await send(await answer(assignment, task, kind));
    if (performance.now() > deadline) break;
  }
  await send({ kind: 'end' });
}

/** A point keeps the plug-ins that it was stored with, whatever else of their names is loaded or built in. */
function optionsFor({ plugin }: StoredPoint): PricingOptions {
  return { plugins: plugins.filter(({ hash }) => hashesIn(plugin).includes(hash)) };
}

function programOf(stored: StoredPoint): Program | undefined {
  return pluginsUsedBy(stored.definition, optionsFor(stored).plugins).find(isProgram);
}

/** A compute process that replaces another loads its code from disk anew, where it may have been changed. */
function hasSameCode({ engine, points }: Assignment, point: number): boolean {
  const { key, definition } = points[point];
  return engine === ENGINE_VERSION && pointKey(canonicalPoint(definition, optionsFor(points[point]))) === key;
}

async function answer(assignment: Assignment, { point, run }: Task, kind: string): Promise<Answer> {
  if (run !== null) return { kind: 'run', run: await computeRun(assignment, point, run, kind) };
  return { kind: 'reference', point, reference: referenceOf(assignment.points[point]) };
}

function referenceOf(stored: StoredPoint): Reference | null {
  const { definition } = stored;
  const price = referencePrice(definition.model, definition.contract, optionsFor(stored));
  const outputs = price ? referenceOutputs(definition, optionsFor(stored)) : {};
  return price && Object.keys(outputs).length > 0 ? { ...price, outputs } : price;
}

async function computeRun(assignment: Assignment, point: number, run: number, kind: string): Promise<RunResult> {
  const stored = assignment.points[point];
  const identity = { point, run, seed: runSeed(assignment, stored.key, run), engine: ENGINE_VERSION };
  const [{ definition }, { seed }] = [stored, identity];
  const [program, options] = [programOf(stored), optionsFor(stored)];
  try {
    const result = await (program
      ? warmUp.time(kind, OF_PROGRAM, () => programs.run(program, programInput(definition, seed, options)))
      : warmUp.time(kind, IN_PROCESS, () => withCpuTime(() => estimate(definition, { seed, ...options }))));
    return { ...identity, ...result, worker: null, processor: null, error: null };
  } catch (error) {
    // These two would recur on any machine. Anything else is a fault, to be tried again in a new process.
    if (error instanceof PointError || error instanceof EstimateError) return failedRun(identity, error.message);
    throw error;
  }
}
