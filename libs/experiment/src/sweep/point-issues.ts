import { formatCount, formatParameter } from '@tailrun/documents';
import { SECTIONS } from '@tailrun/pricing';
import { childOf, deepestAt, toValue, type Errors, type Node, type Path } from '../file/node';
import { type SectionShapes } from '../file/sections';
import { shorten } from '../wording';
import type { Cell } from './grid';

interface Issue {
  path: Path;
  message: string;
}

interface Finding extends Issue {
  node: Node;
  firstPoint: string;
  points: Set<number>;
}

/** Traces pricing's objections back to the file, and words each once however many points it is met at. */
export class PointIssues {
  private readonly findings = new Map<string, Finding>();

  constructor(private readonly shapes: SectionShapes) {}

  note({ path, message }: Issue, cell: Cell, position: number): void {
    const node = deepestAt(cell.sections, path);
    if (holdsRefusal(node, path, cell.sections)) return;
    // Messages that differ only in their figures are one complaint.
    const identity = JSON.stringify([node.place, path, message.replace(/-?\d[\d.,e+-]*/g, '')]);
    const finding = this.findings.get(identity) ?? {
      path,
      message: this.withPercentHint(message, node, path),
      node,
      firstPoint: describePoint(cell, position),
      points: new Set(),
    };
    finding.points.add(position);
    this.findings.set(identity, finding);
  }

  report(errors: Errors, { checked, all }: { checked: number; all: boolean }): void {
    for (const { node, path, message, firstPoint, points } of this.findings.values()) {
      const others = points.size === 1 ? '' : `, and ${all ? '' : 'at least '}${formatCount(points.size - 1)} more`;
      errors.add(node.place, path, points.size === checked ? message : `${message} At ${firstPoint}${others}.`);
    }
  }

  private withPercentHint(cause: string, node: Node, [head, field]: Path): string {
    const message = /[.?]$/.test(cause) ? cause : `${cause}.`;
    const section = SECTIONS.find((name) => name === head);
    const shape = section && this.shapes.shapeOf(section, []).fields?.get(String(field));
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

function describePoint({ swept }: Cell, position: number): string {
  const values = swept.map(([path, value]) => `${path} = ${shorten(JSON.stringify(toValue(value)))}`);
  return `point ${position} (${values.join(', ')})`;
}
