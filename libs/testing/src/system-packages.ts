import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';

interface SystemPackage {
  /** Names on the PATH, or absolute paths, in order of preference. */
  programs: string[];
  apt: string;
  brew: string;
}

export function findRedisServer(): string {
  return findOrInstall({ programs: ['redis-server', 'valkey-server'], apt: 'redis-server', brew: 'redis' });
}

export function findPgBouncer(): string {
  return findOrInstall({ programs: ['pgbouncer', '/usr/sbin/pgbouncer'], apt: 'pgbouncer', brew: 'pgbouncer' });
}

export function findOpenSsl(): string {
  return findOrInstall({ programs: ['openssl'], apt: 'openssl', brew: 'openssl' });
}

/** The browser for playwright-core's `executablePath`. CHROMIUM_PATH overrides the search. */
export function findChromium(): string {
  const programs = [
    ...['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'],
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  ];
  return process.env.CHROMIUM_PATH || findOrInstall({ programs, apt: 'chromium', brew: '--cask google-chrome' });
}

export function findRsvgConvert(): string {
  return findOrInstall({ programs: ['rsvg-convert'], apt: 'librsvg2-bin fonts-dejavu-core', brew: 'librsvg' });
}

/** pdfLaTeX, with booktabs. */
export function findPdfLatex(): string {
  const latex = { programs: ['pdflatex'], apt: 'texlive-latex-recommended', brew: '--cask basictex' };
  if (spawnSync('kpsewhich', ['booktabs.sty']).status !== 0) installWithApt(latex.apt);
  return findOrInstall(latex);
}

/** A program of Linux's, from the Debian package `apt`. */
export function findLinuxTool(program: string, apt: string): string {
  return findOrInstall({ programs: [program, `/usr/sbin/${program}`], apt, brew: apt });
}

/** A PATH on which `python3` has QuantLib and NumPy, and `Rscript` has jsonlite, as the example programs need. */
export function findExampleInterpreters(): string {
  const path = ['/usr/bin', process.env.PATH].join(delimiter);
  const needs = [
    { check: ['python3', '-c', 'import QuantLib, numpy'], apt: 'python3 quantlib-python python3-numpy' },
    { check: ['Rscript', '-e', 'library(jsonlite)'], apt: 'r-base-core r-cran-jsonlite' },
  ];
  const works = ([file, ...args]: string[], PATH?: string): boolean =>
    spawnSync(file, args, { env: { ...process.env, PATH } }).status === 0;
  if (needs.every(({ check }) => works(check, process.env.PATH))) return process.env.PATH as string;
  for (const { check, apt } of needs) {
    if (works(check, path) || (installWithApt(apt) && works(check, path))) continue;
    throw new Error(`The tests need this to work: ${check.join(' ')}. On Debian, run: sudo apt-get install ${apt}`);
  }
  return path;
}

function findOrInstall({ programs, apt, brew }: SystemPackage): string {
  const found = findProgram(programs) ?? (installWithApt(apt) ? findProgram(programs) : undefined);
  if (found) return found;
  const command = process.platform === 'darwin' ? `brew install ${brew}` : `sudo apt-get install ${apt}`;
  throw new Error(`The tests need ${programs[0]}, and could not install it. Run: ${command}`);
}

function findProgram(programs: string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return programs
    .flatMap((program) => (program.startsWith('/') ? program : folders.map((folder) => join(folder, program))))
    .find((path) => existsSync(path));
}

/** Installs only where that takes no password: as root, or through a sudo that asks for none. */
function installWithApt(name: string): boolean {
  if (!findProgram(['apt-get'])) return false;
  console.error(`Installing ${name}, which the tests need`);
  const script = `apt-get update -qq; DEBIAN_FRONTEND=noninteractive apt-get install -qqy --no-install-recommends ${name}`;
  const elevate = process.geteuid?.() === 0 ? [] : ['sudo', '--non-interactive'];
  // Test files run side by side, and apt fails rather than waits for its own lock.
  const takeTurns = [tmpdir(), ...elevate, 'sh', '-c', script];
  return spawnSync('flock', takeTurns, { stdio: ['ignore', 'ignore', 'inherit'] }).status === 0;
}
