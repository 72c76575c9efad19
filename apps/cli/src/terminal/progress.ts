import { formatCount, formatDuration, type ExperimentInfo } from '@tailrun/documents';
import { note } from './output';
import { isTerminal, widthOf } from './text';

const CLEAR_LINE = '\r\x1b[K';
const BAR_WIDTH = { min: 8, max: 40 };
/** Room for the longest ending, so that the bar keeps its length as the figures change. */
const TIME_LEFT_WIDTH = '  59 min 59 s left'.length;
const LOG_INTERVAL_MS = 10_000;

/** Progress on stderr: a bar that redraws itself in a terminal, and elsewhere a plain line now and then. */
export class ProgressDisplay {
  private readonly redraws = isTerminal(process.stderr);
  private loggedAt = performance.now();
  private standingMessages = new Set<string>();

  update(info: ExperimentInfo): void {
    if (this.redraws) {
      process.stderr.write(CLEAR_LINE + progressBar(info, Math.min(widthOf(process.stderr), 200) - 1));
    } else if (info.status === 'running' && performance.now() - this.loggedAt >= LOG_INTERVAL_MS) {
      this.loggedAt = performance.now();
      note(`${counts(info).trim()}  ${outlook(info)}`.trim());
    }
  }

  /** Says each message once, and again only if it has been away. */
  announce(messages: string[]): void {
    for (const message of messages.filter((message) => !this.standingMessages.has(message))) {
      this.clear();
      note(message);
    }
    this.standingMessages = new Set(messages);
  }

  clear(): void {
    if (this.redraws) process.stderr.write(CLEAR_LINE);
  }
}

export function progressBar(info: ExperimentInfo, width: number): string {
  const figures = `${counts(info)}  ${outlook(info)}`.trimEnd();
  const barWidth = Math.min(BAR_WIDTH.max, width - counts(info).length - TIME_LEFT_WIDTH - 1);
  if (barWidth < BAR_WIDTH.min) return figures.slice(0, width);
  const bar = '█'.repeat(Math.floor(shareDone(info) * barWidth)).padEnd(barWidth, '░');
  return `${bar} ${figures}`.slice(0, width);
}

function shareDone({ progress: { total, done, failed } }: ExperimentInfo): number {
  return Math.min(1, (done + failed) / Math.max(total, 1));
}

function counts(info: ExperimentInfo): string {
  const { total, done, failed } = info.progress;
  const percent = `${Math.floor(100 * shareDone(info))}%`.padStart(4);
  const runs = `${formatCount(done + failed).padStart(formatCount(total).length)}/${formatCount(total)} runs`;
  return `${percent}  ${runs}${failed > 0 ? `, ${formatCount(failed)} failed` : ''}`;
}

function outlook({ status, secondsLeft }: ExperimentInfo): string {
  if (status !== 'running') return status;
  if (secondsLeft === null) return '';
  return `${secondsLeft < 10 ? `${Math.ceil(secondsLeft)} s` : formatDuration(secondsLeft)} left`;
}
