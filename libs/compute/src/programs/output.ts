// Sorts what a program prints during one run into its reply and lines for the log, within limits.
const MB = 2 ** 20;
const LIMITS = { outputMb: 16, lineMb: 1, loggedLines: 100, loggedLength: 1000, quotedLength: 200, stderrLength: 1000 };

/** Why a program gave no reply, to follow its name in a sentence. */
export class ProgramFailure extends Error {}

export class Output {
  /** Lines for the log, until they are taken out. */
  readonly logged: string[] = [];
  readonly replies: object[] = [];
  private stderrEnd = '';
  private lastLine = '';
  private unfinishedLine = '';
  private size = 0;
  private linesLogged = 0;

  /** Throws a ProgramFailure for a flood, or for a reply that is not JSON. */
  addStdout(text: string): void {
    this.count(text);
    const lines = (this.unfinishedLine + text).split('\n');
    this.unfinishedLine = lines.pop() as string;
    if (this.unfinishedLine.length > LIMITS.lineMb * MB) {
      throw new ProgramFailure(`flooded its output with a line of over ${LIMITS.lineMb} MB`);
    }
    for (const line of lines) this.addLine(line.trim());
  }

  addStderr(text: string): void {
    this.stderrEnd = (this.stderrEnd + text).slice(-LIMITS.stderrLength);
    this.count(text);
    for (const line of text.split('\n', LIMITS.loggedLines)) this.log(line.trimEnd());
  }

  /** What would help to find the cause of a failure, as sentences to follow it. */
  lastWords(): string {
    const stderr = this.stderrEnd.trim();
    const lastLine = this.replies.length === 0 ? this.lastLine : '';
    return (
      (lastLine && ` Its last line of output was: ${quote(lastLine)}.`) + (stderr && ` Its stderr ends: ${stderr}`)
    );
  }

  private addLine(line: string): void {
    const reply = replyIn(line);
    if (reply) return void this.replies.push(reply);
    this.lastLine = line || this.lastLine;
    this.log(line);
  }

  private log(line: string): void {
    if (line === '' || this.linesLogged > LIMITS.loggedLines) return;
    const isFull = this.linesLogged++ === LIMITS.loggedLines;
    this.logged.push(isFull ? '(The rest is left out)' : line.slice(0, LIMITS.loggedLength));
  }

  private count(text: string): void {
    this.size += text.length;
    if (this.size > LIMITS.outputMb * MB) {
      throw new ProgramFailure(`flooded its output with over ${LIMITS.outputMb} MB in one run`);
    }
  }
}

/** A reply is a JSON object with an estimate or an error. Any other, such as a line of a structured log, is not. */
function replyIn(line: string): object | undefined {
  if (!line.startsWith('{') || !/\b(estimate|error)['"]?\s*:/.test(line)) return undefined;
  let value: Record<string, unknown>;
  try {
    value = JSON.parse(line);
  } catch {
    const hint = /\b(NaN|NA|nan|Inf|inf|Infinity)\b/.test(line) ? ', which has only finite numbers' : '';
    throw new ProgramFailure(`replied ${quote(line)}. That is not JSON${hint}`);
  }
  return 'estimate' in value || (value.error ?? null) !== null ? value : undefined;
}

function quote(line: string): string {
  return line.length > LIMITS.quotedLength ? `${line.slice(0, LIMITS.quotedLength)}…` : line;
}
