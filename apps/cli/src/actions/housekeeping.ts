import type { ExperimentEdit, PruneRequest } from '@tailrun/client';
import { describeExperiments, formatCount, nameWithId, plural, type Pruning } from '@tailrun/documents';
import { oneLine } from '@tailrun/documents/text';
import { isData, type FormatOptions } from '../commands/options';
import { withSession } from '../session';
import { quoted } from '../shell-word';
import { allowSlowAnswers } from '../slow-answers';
import { note, printLines } from '../terminal/output';
import { printList } from '../terminal/print-tables';
import { printRecords } from '../terminal/records';
import { experimentColumns } from '../views/lists';
import { printInfo } from './results';

export async function edit(id: string, { format, ...changes }: ExperimentEdit & FormatOptions): Promise<void> {
  const info = await withSession(({ client }) => client.edit(id, changes));
  if (isData(format)) return printInfo(info, format);
  const { description } = info.spec;
  const facts = [
    `Edited ${nameWithId(info)}.`,
    ...(typeof description === 'string' ? [`  description  ${description}`] : []),
    ...(info.tags.length > 0 ? [`  tags         ${info.tags.join(', ')}`] : []),
  ];
  await printLines(facts.map(oneLine));
}

export async function remove(ids: string[]): Promise<void> {
  await allowSlowAnswers();
  const { experiments, namesakes } = await withSession(({ client }) => client.deleteSeveral(ids));
  // A name may stand for many experiments, so say which one it was.
  for (const experiment of experiments) note(oneLine(`Deleted ${nameWithId(experiment)}.`));
  for (const { name, count } of namesakes) {
    const finding = `${plural(count, 'older experiment')} still ${count === 1 ? 'has' : 'have'} the name ${name}`;
    note(oneLine(`${finding}. To see ${count === 1 ? 'it' : 'them'}: tailrun list --name ${asArgument(name)}`));
  }
}

function asArgument(text: string): string {
  return /^\w[\w.-]*$/.test(text) ? text : quoted(text);
}

export async function prune({ format, ...request }: PruneRequest & FormatOptions): Promise<void> {
  await allowSlowAnswers();
  const pruning = await withSession(({ client }) => client.prune(request));
  const { experiments, spared } = pruning;
  if (isData(format)) await printRecords(experiments, format);
  else if (experiments.length > 0) await printList({ columns: experimentColumns, rows: experiments }, format);

  note(verdictOn(pruning, Object.keys(request).length > 0 ? '--yes' : '--all --yes'));
  if (spared > 0)
    note(`Queued or running, and so kept: ${formatCount(spared)}. To prune those too, name their --status.`);
}

function verdictOn({ experiments, deleted }: Pruning, consent: string): string {
  if (experiments.length === 0) return 'There is no experiment to prune.';
  const what = describeExperiments(experiments);
  return deleted ? `Deleted ${what}.` : `This would delete ${what}. Nothing is deleted until you add ${consent}.`;
}
