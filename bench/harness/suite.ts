import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export interface SuiteOptions {
  /** Shrink the work to some seconds: enough to see that the suite runs, and roughly where it stands. */
  quick: boolean;
}

/** What a file in `suites/` exports as `run`. It measures, and prints through `report.ts`. */
export type Suite = (options: SuiteOptions) => void | Promise<void>;

export const workspaceRoot = fileURLToPath(new URL('../..', import.meta.url));

let built = false;

/** Brings `dist/` up to date, for the suites that start the product as a process. */
export function buildProduct(): void {
  if (built) return;
  execFileSync('npm', ['run', 'build'], { cwd: workspaceRoot, stdio: ['ignore', process.stderr, 'inherit'] });
  built = true;
}
