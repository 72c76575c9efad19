import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { estimate, type AnyPoint } from '@tailrun/pricing';

const thisFile = fileURLToPath(import.meta.url);

/** The peak resident memory, in MB, of a fresh process that makes one run of `point`. Node's own is included. */
export function peakMegabytes(point: AnyPoint): number {
  return Number(execFileSync(process.execPath, [...process.execArgv, thisFile, JSON.stringify(point)]));
}

if (process.argv[1] === thisFile) {
  estimate(JSON.parse(process.argv[2]), { seed: 1 });
  process.stdout.write(String((process.resourceUsage().maxRSS * 1024) / 1e6));
}
