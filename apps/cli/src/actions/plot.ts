import { extname } from 'node:path';
import { chosenFigure, toSvg, type FigureChoice } from '@tailrun/views/figures';
import { parseHTML } from 'linkedom';
import { badInput } from '../exit';
import { withSession } from '../session';
import { note, writeOut } from '../terminal/output';
import { unfinishedNote } from '../views/result';

export async function plot(id: string, { out, ...choice }: FigureChoice & { out: string }): Promise<void> {
  if (/^\.(pdf|png|eps|ps|jpe?g|html?)$/i.test(extname(out))) {
    throw badInput(
      `A figure is written as SVG, so name it FILE.svg and not ${out}. ` +
        'To convert it: rsvg-convert --format pdf --output FILE.pdf FILE.svg',
    );
  }
  const result = await withSession(({ client }) => client.result(id));
  const { figure, held } = chosenFigure(result, choice);
  await writeOut(out, toSvg(figure, parseHTML('<html></html>').document));
  for (const { axis, position } of held.slice(choice.at?.length)) {
    note(`It shows ${axis.title} = ${axis.labels[position]} alone. --at chooses another value.`);
  }
  unfinishedNote(result).forEach(note);
}
