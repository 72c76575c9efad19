// Reads the cells of a workbook (ECMA-376, SpreadsheetML). General readers give #N/A, and a formula that was never
// calculated, as blanks. In a book a blank means the file's own value, so the trade would be mispriced in silence.
import { posix } from 'node:path';
import { refuseAt } from '../file/node';
import { InvalidInput } from '../invalid-input';
import { alternatives, findKeyword, quote, shorten } from '../wording';
import { Archive, decoded, isTrue, type Attributes } from './archive';
import { SheetGuard, type Sheet } from './sheet';
import { readWorksheet, TextRuns, type NumberFormat, type Workbook } from './worksheet';

/** The sheet of that name, or else all that are visible. */
export async function readXlsx(bytes: Uint8Array, file: string, wanted: string | undefined): Promise<Sheet[]> {
  try {
    return await readSheets(await Archive.open(bytes, file), file, wanted);
  } catch (error) {
    if (error instanceof InvalidInput || !(error instanceof Error)) throw error;
    refuseAt({ file }, `This is not a sound xlsx file (${shorten(error.message)}). Save it again, as xlsx or CSV.`);
  }
}

async function readSheets(archive: Archive, file: string, wanted: string | undefined): Promise<Sheet[]> {
  const main = (await readLinks(archive, '')).find(({ kind }) => kind === 'officeDocument')?.part;
  if (!main?.endsWith('.xml')) throw new Error('it has no workbook in XML');
  const links = await readLinks(archive, main);
  const partOf = (kind: string): string | undefined => links.find((link) => link.kind === kind)?.part;

  const [properties] = await archive.elements(main, 'workbookPr');
  const [calculation] = await archive.elements(main, 'calcPr');
  const workbook: Workbook = {
    strings: await readSharedStrings(archive, partOf('sharedStrings')),
    formats: await readNumberFormats(archive, partOf('styles')),
    countsFrom1904: isTrue(properties?.date1904),
    awaitsCalculation: isTrue(calculation?.fullCalcOnLoad),
  };

  const listed = (await archive.elements(main, 'sheet')).flatMap(({ name = '', id, state = 'visible' }) => {
    const link = links.find((candidate) => candidate.id === id && candidate.kind === 'worksheet');
    return link ? { name, part: link.part, isVisible: state === 'visible' } : [];
  });
  const names = listed.map(({ name }) => name);
  const chosen = wanted === undefined ? undefined : findKeyword(wanted, names);
  if (wanted !== undefined && chosen === undefined) {
    refuseAt({ file }, `There is no sheet ${quote(wanted)}. Use ${alternatives(names.map(quote))}.`);
  }

  const guard = new SheetGuard(file);
  const sheets: Sheet[] = [];
  for (const { name, part, isVisible } of listed) {
    if (chosen === undefined ? !isVisible : name !== chosen) continue;
    sheets.push({ name, rows: await readWorksheet(archive, part, workbook, guard) });
  }
  return sheets;
}

/** The parts that a part refers to. Those of '' are the archive's own. */
async function readLinks(archive: Archive, from: string): Promise<{ id?: string; kind: string; part: string }[]> {
  const folder = posix.dirname(from);
  const links = await archive.elements(posix.join(folder, '_rels', `${posix.basename(from)}.rels`), 'Relationship');
  return links.map(({ Id, Type = '', Target = '' }) => ({
    id: Id,
    kind: posix.basename(Type),
    part: posix.resolve('/', folder, Target).slice(1),
  }));
}

async function readSharedStrings(archive: Archive, part: string | undefined): Promise<string[]> {
  const strings: string[] = [];
  if (!part || !archive.has(part)) return strings;
  const runs = new TextRuns();
  await archive.visit(part, {
    open: (name) => runs.open(name),
    close: (name, text) => (name === 'si' ? strings.push(runs.take()) : runs.close(name, text)),
  });
  return strings;
}

/** By the index that a cell gives as its style. */
async function readNumberFormats(archive: Archive, part: string | undefined): Promise<NumberFormat[]> {
  if (!part || !archive.has(part)) return [];
  const codes = new Map<string | undefined, string | undefined>();
  const styles: Attributes[] = [];
  let list = '';
  await archive.visit(part, {
    open(name, attributes) {
      if (name.endsWith('Xfs') || name === 'numFmts' || name === 'dxfs') list = name;
      if (name === 'xf' && list === 'cellXfs') styles.push(attributes());
      if (name === 'numFmt' && list === 'numFmts') codes.set(attributes().numFmtId, decoded(attributes()).formatCode);
    },
  });
  return styles.map(({ numFmtId }) => {
    const code = codes.get(numFmtId);
    return code === undefined ? builtInFormat(Number(numFmtId)) : customFormat(code);
  });
}

/** The ranges of ids that the standard gives to dates, the later ones in East Asian and Thai locales. */
const DATE_FORMAT_IDS = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
  [71, 81],
];

function builtInFormat(id: number): NumberFormat {
  if (id === 9 || id === 10) return 'percent';
  return DATE_FORMAT_IDS.some(([first, last]) => first <= id && id <= last) ? 'date' : 'plain';
}

/** Excel allows no longer one. */
const LONGEST_FORMAT = 255;

function customFormat(code: string): NumberFormat {
  // Quoted, escaped and bracketed text is shown as it is, or sets a colour or a locale.
  const symbols = code.slice(0, LONGEST_FORMAT).replace(/"[^"]*"|[\\_*].|\[[^\]]*\]|general/gi, '');
  if (/[dmyhs]/i.test(symbols) && !/[#?]|^0/.test(symbols)) return 'date';
  return symbols.includes('%') ? 'percent' : 'plain';
}
