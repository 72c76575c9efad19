// What the terminal says about a result, above and below its tables.
import {
  firstFew,
  formatCount,
  formatDuration,
  hasEnded,
  nameWithId,
  plural,
  shortId,
  type ExperimentResult,
  type PointResult,
} from '@tailrun/documents';
import { paragraph } from '../terminal/table';
import { bold, yellow } from '../terminal/text';

const MESSAGES_PER_CODE = 3;
const POINTS_NAMED = 8;

export function renderHeadline(result: ExperimentResult): string[] {
  return paragraph(headline(result)).map(bold);
}

export function renderRemarks(result: ExperimentResult): string[] {
  return [...renderWarnings(result.points), ...unfinishedNote(result).flatMap((note) => ['', ...paragraph(note)])];
}

export function unfinishedNote({ id, status }: ExperimentResult): string[] {
  const next = `tailrun ${status === 'paused' ? 'resume' : 'wait'} ${shortId(id)}`;
  return hasEnded(status) ? [] : [`Not finished. For the whole result: ${next}`];
}

function headline(result: ExperimentResult): string {
  const total = (count: 'runs' | 'failed' | 'reused'): number => result.points.reduce((sum, p) => sum + p[count], 0);
  const [runs, failed, reused] = [total('runs'), total('failed'), total('reused')];
  const facts = [
    plural(result.points.length, 'point'),
    plural(runs, 'run'),
    reused > 0 && `${formatCount(reused)} reused`,
    failed > 0 && `${formatCount(failed)} failed`,
    result.wallSeconds !== null && formatDuration(result.wallSeconds),
  ];
  return `${nameWithId(result)} ${result.status}: ${facts.filter(Boolean).join(', ')}`;
}

/** Each warning's message once, with the points that have it. */
function renderWarnings(points: readonly PointResult[]): string[] {
  const byCode = new Map<string, Map<string, string[]>>();
  for (const { index, label, warnings } of points) {
    for (const { code, message } of warnings) {
      const messages = byCode.get(code) ?? new Map<string, string[]>();
      const names = messages.get(message) ?? [];
      names.push(label === undefined ? `#${index}` : `#${index} ${label}`);
      byCode.set(code, messages.set(message, names));
    }
  }
  return [...byCode].flatMap(([code, messages]) => {
    const shown = [...messages].slice(0, MESSAGES_PER_CODE);
    const others = [...messages.values()].slice(MESSAGES_PER_CODE).flat();
    return [
      '',
      ...paragraph(code).map(yellow),
      ...shown.flatMap(([message, names]) => paragraph(`${firstFew(names, POINTS_NAMED)}: ${message}`, '  ')),
      ...(others.length > 0
        ? paragraph(`${firstFew(others, POINTS_NAMED)}: likewise; --format json has each message.`, '  ')
        : []),
    ];
  });
}
