import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Point } from '@tailrun/pricing';
import { Child } from '@tailrun/testing';
import { workspaceRoot } from '../harness/suite';

const PROGRAM = `
  const [library, json, count] = process.argv.slice(1);
  const { estimate } = await import(library);
  const point = JSON.parse(json);
  for (let seed = 0; seed < 5; seed++) estimate(point, { seed });
  const start = performance.now();
  for (let seed = 0; seed < count; seed++) estimate(point, { seed });
  console.log((performance.now() - start) / 1000);
`;

/** Runs per second of `processes` that only call the built library, once warm: what no queue can beat. */
export async function bareRate(point: Point, runs: number, processes: number): Promise<number> {
  const library = pathToFileURL(join(workspaceRoot, 'dist/index.js')).href;
  const each = Math.ceil(runs / processes);
  const args = ['--input-type=module', '--eval', PROGRAM, library, JSON.stringify(point), String(each)];
  const outcomes = await Promise.all(Array.from({ length: processes }, () => new Child(process.execPath, args).exited));
  const failure = outcomes.find(({ code }) => code !== 0);
  if (failure) throw new Error(failure.stderr);
  return outcomes.reduce((rate, { stdout }) => rate + each / Number(stdout), 0);
}
