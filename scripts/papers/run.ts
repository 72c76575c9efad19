// Runs studies with the built command, against one server whose stored runs outlive this script.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { cpus } from 'node:os';
import { text } from 'node:stream/consumers';
import { TailrunClient } from '@tailrun/client';
import { experimentResultSchema, type ExperimentResult } from '@tailrun/documents';
import { allRuns, freePort, ownEnvironment, TAILRUN_BIN, waitFor } from '@tailrun/testing';
import { HOME, ownVariances, saveOutcome, type Setting } from './outcomes';
import { exampleFile, type Study } from './studies';

export async function runStudies(studies: Study[], setting: Setting): Promise<void> {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const client = new TailrunClient({ url });
  const server = tailrun(['serve', '--port', String(port)], { TAILRUN_HOME: HOME });
  const stopped = once(server, 'exit');
  server.stdout?.resume();
  try {
    await untilReady(server, url);
    await cancelUnfinished(client);
    for (const study of studies) {
      const result = await runStudy(study, setting, url);
      const variances = ownVariances(result, await allRuns(client, result.id));
      const machine = `${cpus()[0]?.model}, Node ${process.versions.node}`;
      saveOutcome({ study, result, ownVariances: variances, machine }, setting);
    }
  } finally {
    server.kill();
    await stopped;
  }
}

function tailrun(args: string[], variables: Record<string, string>): ChildProcess {
  const env = ownEnvironment(variables);
  return spawn(process.execPath, [TAILRUN_BIN, ...args], { env, stdio: ['ignore', 'pipe', 'inherit'] });
}

async function untilReady(server: ChildProcess, url: string): Promise<void> {
  const hasEnded = (): boolean => server.exitCode !== null || server.signalCode !== null;
  const isSettled = async (): Promise<boolean> => hasEnded() || (await fetch(`${url}/readyz`)).ok;
  await waitFor('the server to be ready', isSettled, { timeoutMs: 600_000, intervalMs: 500 });
  if (hasEnded()) throw new Error('The server ended before it was ready.');
}

/** What an interruption left would be computed twice, beside its new submission. Its stored runs are still reused. */
async function cancelUnfinished(client: TailrunClient): Promise<void> {
  for (const status of ['queued', 'running'] as const) {
    for (const { id } of (await client.experiments({ status })).items) await client.control(id, 'cancel');
  }
}

async function runStudy(study: Study, setting: Setting, url: string): Promise<ExperimentResult> {
  const overrides = setting === 'full' ? [] : study.standard.flatMap((override) => ['--set', override]);
  const args = ['run', exampleFile(study), ...overrides];
  console.error(`\n$ tailrun ${args.join(' ')}`);

  const command = tailrun([...args, '--format', 'json'], { TAILRUN_URL: url });
  const [output, [code]] = await Promise.all([command.stdout ? text(command.stdout) : '', once(command, 'exit')]);
  if (code !== 0) throw new Error(`${study.name} did not complete: tailrun exited with ${code}.`);
  return experimentResultSchema.parse(JSON.parse(output));
}
