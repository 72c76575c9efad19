// Only commander loads up front. Each command imports what it needs when it runs, so that help comes at once.
import { readFileSync } from 'node:fs';
import { CommanderError } from 'commander';
import { EXIT } from './exit';
import { createProgram } from './program';

// A failed write to stdout reaches its caller, and there is nowhere to report one to stderr.
process.stdout.on('error', () => {});
process.stderr.on('error', () => {});

// Node has this from version 21 on. Without it pg looks for Cloudflare's Response, which makes Node load all of fetch.
if (!('navigator' in globalThis)) Object.assign(globalThis, { navigator: { userAgent: 'Node.js/20' } });

// This file runs from dist/.
const manifest = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));

async function main(): Promise<void> {
  try {
    await createProgram(manifest).parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.badInput;
    else process.exitCode = (await import('./report-failure')).reportFailure(error);
  }

  // An idle connection must not keep the command alive, and what is written must get out first.
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))));
  process.exit();
}

void main();
