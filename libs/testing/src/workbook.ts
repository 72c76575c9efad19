// Writes small xlsx files, laid out as Excel does.
import { strToU8, zipSync } from 'fflate';

/** `{ xml }` is the attributes and content of a `<c>` element, as in `t="e"><v>#N/A</v>`. */
export type WorkbookCell = string | number | Date | { percent: number } | { xml: string } | null;

interface WorkbookOptions {
  /** XML to follow the list of sheets, or the rows of each. */
  afterSheets?: string;
  afterRows?: string;
  countsFrom1904?: boolean;
}

const MAIN = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
const LINKS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const STYLES = `<styleSheet xmlns="${MAIN}"><numFmts count="1"><numFmt numFmtId="164" formatCode="[$-409]d\\-mmm\\-yy;@"/></numFmts>
<cellStyleXfs count="1"><xf numFmtId="0"/></cellStyleXfs>
<cellXfs count="3"><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="10"/></cellXfs></styleSheet>`;

/** Of up to 26 columns. */
export function workbook(
  sheets: Record<string, WorkbookCell[][]>,
  { afterSheets = '', afterRows = '', countsFrom1904 = false }: WorkbookOptions = {},
): Uint8Array {
  const strings = new Map<string, number>();
  const origin = countsFrom1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  function content(cell: NonNullable<WorkbookCell>): string {
    if (typeof cell === 'number') return `><v>${cell}</v>`;
    if (cell instanceof Date) return `s="1"><v>${(cell.getTime() - origin) / 86_400_000}</v>`;
    if (typeof cell === 'object') return 'xml' in cell ? cell.xml : `s="2"><v>${cell.percent / 100}</v>`;
    strings.set(cell, strings.get(cell) ?? strings.size);
    return `t="s"><v>${strings.get(cell)}</v>`;
  }
  function rowXml(cells: WorkbookCell[], index: number): string {
    const address = (column: number): string => `${String.fromCharCode(65 + column)}${index + 1}`;
    const xml = cells.map((cell, column) => (cell === null ? '' : `<c r="${address(column)}" ${content(cell)}</c>`));
    return `<row r="${index + 1}">${xml.join('')}</row>`;
  }

  const names = Object.keys(sheets);
  const parts: Record<string, string> = {};
  names.forEach((name, index) => {
    const rows = sheets[name].map(rowXml).join('');
    parts[`xl/worksheets/sheet${index + 1}.xml`] =
      `<worksheet xmlns="${MAIN}"><sheetData>${rows}</sheetData>${afterRows}</worksheet>`;
  });
  const listed = names.map((name, index) => `<sheet name="${name}" sheetId="${index + 1}" r:id="rId${index + 1}"/>`);
  const texts = [...strings.keys()].map(
    (text) => `<si><t>${text.replace(/[&<]/g, (c) => `&#${c.charCodeAt(0)};`)}</t></si>`,
  );
  Object.assign(parts, {
    '[Content_Types].xml':
      '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"><Default Extension="xml" ContentType="application/xml"/></Types>',
    '_rels/.rels': links([['officeDocument', 'xl/workbook.xml']]),
    'xl/_rels/workbook.xml.rels': links([
      ...names.map((_, index) => ['worksheet', `worksheets/sheet${index + 1}.xml`]),
      ['sharedStrings', 'sharedStrings.xml'],
      ['styles', 'styles.xml'],
    ]),
    'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${LINKS}"><workbookPr date1904="${Number(countsFrom1904)}"/><sheets>${listed.join('')}</sheets>${afterSheets}</workbook>`,
    'xl/sharedStrings.xml': `<sst xmlns="${MAIN}">${texts.join('')}</sst>`,
    'xl/styles.xml': STYLES,
  });
  const files = Object.entries(parts).map(([name, xml]) => [
    name,
    strToU8(`<?xml version="1.0" encoding="UTF-8"?>\n${xml}`),
  ]);
  return zipSync(Object.fromEntries(files), { level: 1 });
}

function links(targets: string[][]): string {
  const xml = targets.map(
    ([kind, target], index) => `<Relationship Id="rId${index + 1}" Type="${LINKS}/${kind}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${xml.join('')}</Relationships>`;
}
