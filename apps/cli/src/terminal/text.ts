export function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && process.env.TERM !== 'dumb';
}

/** Pipes and files have no edge, unless COLUMNS sets one. */
export function widthOf(stream: NodeJS.WriteStream): number {
  return (stream.isTTY && stream.columns) || Number(process.env.COLUMNS) || Infinity;
}

function style(open: number, close: number): (text: string) => string {
  return (text) => (isTerminal(process.stdout) && !process.env.NO_COLOR ? `\x1b[${open}m${text}\x1b[${close}m` : text);
}

/** Styles for text that goes to stdout. They do nothing unless that is a terminal. */
export const bold = style(1, 22);
export const dim = style(2, 22);
export const yellow = style(33, 39);
