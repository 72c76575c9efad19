import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { Child, TAILRUN_BIN, temporaryFolder } from '@tailrun/testing';
import { expect, it } from 'vitest';

const FOLDER = 'docs/tutorials';
const ESTIMATE = /\(?-?[\d.,]+ ± [\d.,]+(?:\)e-?\d+)?/g;

/** A block is a file if its first line is a comment with a name, or if the text before it says to save it as one. */
function blocksOf(page) {
  return [...page.matchAll(/([^]*?)^```(\w+)\n([^]*?)^```$/gm)].map(([, before, language, text]) => ({
    language,
    text,
    file: (/^(?:#|\/\/) (\S+\.\w+)\n/.exec(text) ?? /Save this as `(.+?)`/.exec(before))?.[1],
  }));
}

function newShell() {
  const [cwd, bin] = [temporaryFolder(), join(temporaryFolder(), 'bin')];
  mkdirSync(bin);
  symlinkSync(TAILRUN_BIN, join(bin, 'tailrun'));
  const PATH = [bin, dirname(process.execPath), process.env.PATH].join(delimiter);
  const env = { PATH, TAILRUN_HOME: temporaryFolder() };
  return { cwd, run: (commands) => new Child('sh', ['-ec', commands], { cwd, env }).exited };
}

it.each(readdirSync(FOLDER).filter((file) => file.endsWith('.md')))(
  'the commands of %s work, and give the estimates and figures that it shows',
  async (name) => {
    const page = readFileSync(join(FOLDER, name), 'utf8');
    const shell = newShell();
    let [printed, checked] = ['', 0];
    for (const { language, text, file } of blocksOf(page)) {
      if (file) writeFileSync(join(shell.cwd, file), text);
      else if (language === 'sh') {
        const outcome = await shell.run(text);
        expect(outcome, text).toMatchObject({ code: 0 });
        printed = outcome.stdout;
      } else {
        const shown = text.match(ESTIMATE);
        expect(printed.match(ESTIMATE)).toEqual(expect.arrayContaining(shown));
        checked += shown.length;
      }
    }
    expect(checked).toBeGreaterThan(0);

    for (const [, figure] of page.matchAll(/!\[.*\]\((.+)\)/g)) {
      const [made, shown] = [shell.cwd, FOLDER].map((folder) => readFileSync(resolve(folder, figure), 'utf8'));
      expect(made).toBe(shown);
    }
  },
);
