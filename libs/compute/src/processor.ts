import { cpus } from 'node:os';
import { readSystemFile } from '@tailrun/service/system-file';

/** This machine's kind of processor. CPU times compare only within one kind. */
export function processorKind(): string {
  return describeProcessor(cpus()[0]?.model ?? '', process.arch, readSystemFile('/proc/cpuinfo'));
}

/** `cpuInfo` is the text of Linux's /proc/cpuinfo, if there is one. */
export function describeProcessor(model: string, arch: string, cpuInfo: string): string {
  const plain = model.replace(/\((R|TM)\)|@.*|\b(\d+-Core|CPU|Processor|unknown)\b/gi, '');
  const name = plain.replace(/\s+/g, ' ').trim() || arch;
  if (/\d/.test(plain)) return name;
  // A virtual machine often gives the brand alone, which spans generations of very different speed.
  const field = (key: string): string | undefined => new RegExp(`^${key}\\s*: (\\w+)$`, 'm').exec(cpuInfo)?.[1];
  const numbers = ['cpu family', 'model', 'CPU part'].flatMap((key) => field(key) ?? []);
  return numbers.length > 0 ? `${name} (${numbers.join('/')})` : name;
}
