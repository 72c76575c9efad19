import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { loadExperiment } from '@tailrun/experiment';
import { describe, expect, it } from 'vitest';
import { readExamples } from '../apps/coordinator/src/dashboard/examples';
import { loadPlugins } from '@tailrun/compute/plugins';
import { exampleFile, publishedRows, readStudies, rowName } from '../scripts/papers/studies';

const files = readdirSync('examples', { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.yaml'))
  .map((file) => join('examples', file));
const studies = readStudies();

async function plan(file, overrides = []) {
  const text = readFileSync(file, 'utf8');
  const modules = [...text.matchAll(/--plugin (\S+)/g)].map(([, module]) => join(dirname(file), module));
  const findBook = async (name) => name && { name, bytes: readFileSync(join(dirname(file), name)) };
  return loadExperiment(text, findBook, { file, overrides, plugins: await loadPlugins(modules) });
}

function quickForm(file) {
  const flags = /^# Quick form: (.+)$/m.exec(readFileSync(file, 'utf8'))![1];
  return [...flags.matchAll(/--(runs|set) (?:'(.+?)'|(\S+))/g)].map(([, flag, quoted, bare]) =>
    flag === 'runs' ? `runs=${bare}` : (quoted ?? bare),
  );
}

it.each(files)('%s is a sound experiment', async (file) => {
  expect((await plan(file)).warnings).toEqual([]);
});

it('offers every example in the dashboard, with a description', async () => {
  const described = (await readExamples()).filter(({ description }) => description);
  expect(described.map(({ name }) => join('examples', `${name}.yaml`)).sort()).toEqual(files.toSorted());
});

it("has a table on the papers' page for every example of a paper", () => {
  const ofPapers = files.filter((file) => /^tags: \[paper,/m.test(readFileSync(file, 'utf8')));
  expect(studies.map(exampleFile).sort()).toEqual(ofPapers.sort());
  const template = readFileSync('scripts/papers/template.md', 'utf8');
  expect(studies.filter(({ name }) => !template.includes(`{{${name}}}`))).toEqual([]);
});

describe.each(studies)('$name', (study) => {
  const file = exampleFile(study);

  it('has a sound quick form, with fewer runs', async () => {
    expect((await plan(file, quickForm(file))).runs).toBeLessThan((await plan(file)).runs);
  });

  it('gives each point a place in its table, each published row a point, and the standard setting no new point', async () => {
    const { points } = await plan(file);
    const rows = points.map(({ point }) => rowName(study, point));
    expect(new Set(rows).size * Math.max(study.sideBySide.length, 1)).toBe(points.length);
    expect(rows).toEqual(expect.arrayContaining([...publishedRows(study).keys()]));

    const standard = await plan(file, study.standard);
    expect(points.map(({ key }) => key)).toEqual(expect.arrayContaining(standard.points.map(({ key }) => key)));
  });
});
