// Text as one word of a POSIX shell's.

export function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

export function unquoted(word: string): string {
  return /^'(.*)'$/.exec(word)?.[1].replaceAll("'\\''", "'") ?? word;
}
