import { formatCount, formatParameter } from '@tailrun/documents';
import { SECTIONS } from '@tailrun/pricing';
import type { Errors } from '../file/errors';
import { childOf, deepestAt, toValue, type Node, type Path, type Place } from '../file/node';
import { type SectionShapes } from '../file/sections';
import { shorten } from '../wording';
import type { Cell } from './grid';
import { UNTYPED_SHAPES } from './path-resolver';

interface Issue {
  path: Path;
  message: string;
}

interface Finding extends Issue {
  node: Node;
  firstPoint: string;
  points: Set<number>;
  /** In a book: where the first row that meets it would mend it, and the numbers of all such rows. */
  cell?: Place;
  rows: Set<number | undefined>;
}

const ROWS_NAMED = 5;

/** Traces pricing's objections back to the file, and words each once however many points it is met at. */
export class PointIssues {
  private readonly findings = new Map<string, Finding>();

  constructor(private readonly shapes: SectionShapes) {}

  note({ path, message }: Issue, cell: Cell, position: number): void {
    const node = deepestAt(cell.sections, path);
    if (holdsRefusal(node, path, cell.sections)) return;
    const inBook = cell.row?.placeOf(path);
    // A section that a row brought into being has the place of one of its cells, but says nothing of that cell.
    const origin = inBook && node.kind === 'map' ? null : node.place;
    // Messages that differ only in their figures are one complaint.
    const identity = JSON.stringify([origin, path, message.replace(/-?\d[\d.,e+-]*/g, '')]);
    const finding = this.findings.get(identity) ?? {
      path,
      message: this.withPercentHint(message, node, path),
      node,
      firstPoint: describePoint(cell, position),
      points: new Set(),
      cell: inBook,
      rows: new Set(),
    };
    finding.points.add(position);
    finding.rows.add(inBook?.row);
    this.findings.set(identity, finding);
  }

  report(errors: Errors, { checked, all }: { checked: number; all: boolean }): void {
    for (const { node, path, message, firstPoint, points, cell, rows } of this.findings.values()) {
      const isFileAtFault =
        points.size === checked && node.place.row === undefined && (node.kind !== 'map' || !cell?.column);
      if (cell && !isFileAtFault) {
        errors.add(cell, path, [message, firstPoint, likewise([...rows].slice(1), all)].filter(Boolean).join(' '));
        continue;
      }
      const others = points.size === 1 ? '' : `, and ${all ? '' : 'at least '}${formatCount(points.size - 1)} more`;
      errors.add(node.place, path, points.size === checked ? message : `${message} At ${firstPoint}${others}.`);
    }
  }

  private withPercentHint(cause: string, node: Node, [head, field]: Path): string {
    const message = /[.?]$/.test(cause) ? cause : `${cause}.`;
    const section = SECTIONS.find((name) => name === head);
    const shape = (section ? this.shapes.shapeOf(section, []) : UNTYPED_SHAPES.get(String(head)))?.fields?.get(
      String(field),
    );
    if (!(shape?.number ?? shape?.items?.number)?.percent || message.includes('%')) return message;
    if (node.kind !== 'scalar' || typeof node.value !== 'number' || node.text.includes('%')) return message;
    if (Math.abs(node.value) <= 1 || Math.abs(node.value) > 100) return message;
    return `${message} Did you mean ${node.value}%, which is ${formatParameter(node.value / 100)}?`;
  }
}

/** Whether the issue only follows from a value that has been refused already. */
function holdsRefusal(node: Node, path: Path, sections: Node): boolean {
  if (node.kind === 'refused') return true;
  const exists = path.reduce<Node | undefined>(childOf, sections) !== undefined;
  return exists && node.kind === 'list' && node.items.some((item) => holdsRefusal(item, [], item));
}

function describePoint({ swept, row }: Cell, position: number): string {
  if (row) return row.scenario.length > 0 ? `At ${describeValues(row.scenario)}.` : '';
  return `point ${position} (${describeValues(swept)})`;
}

export function describeValues(swept: Cell['swept']): string {
  return swept.map(([path, value]) => `${path} = ${shorten(JSON.stringify(toValue(value)))}`).join(', ');
}

function likewise(rows: readonly (number | undefined)[], areAll: boolean): string {
  if (rows.length === 0) return '';
  const unnamed = rows.length - ROWS_NAMED;
  const more = unnamed > 0 ? ` and ${areAll ? '' : 'at least '}${formatCount(unnamed)} more` : '';
  return `Likewise row${rows.length > 1 ? 's' : ''} ${rows.slice(0, ROWS_NAMED).join(', ')}${more}.`;
}
