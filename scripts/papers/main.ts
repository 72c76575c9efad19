// npm run papers -- [--full] [--page-only] [STUDY…]
// Runs the papers' examples and writes docs/papers.md. STUDY is the start of a name, such as `rainbow`; the tables of
// the others then come from their last results.
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { loadOutcome, type Setting } from './outcomes';
import { renderPage } from './page';
import { runStudies } from './run';
import { readStudies } from './studies';

const PAGE = 'docs/papers.md';

const { values, positionals } = parseArgs({
  options: { full: { type: 'boolean' }, 'page-only': { type: 'boolean' } },
  allowPositionals: true,
});
const setting: Setting = values.full ? 'full' : 'standard';

const studies = readStudies();
const unknown = positionals.find((start) => !studies.some(({ name }) => name.startsWith(start)));
if (unknown !== undefined) {
  console.error(`No study starts with "${unknown}". They are:\n${studies.map(({ name }) => `  ${name}`).join('\n')}`);
  process.exit(2);
}
const chosen = studies.filter(
  ({ name }) => positionals.length === 0 || positionals.some((start) => name.startsWith(start)),
);

if (!values['page-only']) await runStudies(chosen, setting);

const outcomes = studies.flatMap((study) => loadOutcome(study, setting) ?? []);
if (outcomes.length < studies.length) {
  console.error(`${PAGE} is unchanged, since only ${outcomes.length} of the ${studies.length} studies have run.`);
  process.exit(1);
}
writeFileSync(PAGE, await renderPage(outcomes, setting));
console.error(`Wrote ${PAGE}.`);
