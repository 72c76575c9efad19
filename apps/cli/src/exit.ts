export const EXIT = { done: 0, failed: 1, badInput: 2, interrupted: 130 } as const;

/** Ends the command with an exit code, and with a message for the user unless it is empty. */
export class Exit extends Error {
  constructor(
    readonly code: (typeof EXIT)[keyof typeof EXIT],
    message = '',
  ) {
    super(message);
  }
}

export function badInput(message: string): Exit {
  return new Exit(EXIT.badInput, message);
}

const FILE_PROBLEMS: Record<string, string> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'a part of that path is not a folder',
  EISDIR: 'it is a folder',
  EEXIST: 'a file is in the way',
  EACCES: 'permission denied',
};

export function fileProblem(verb: 'read' | 'write', file: string, error: unknown): Exit {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return badInput(`Cannot ${verb} ${file}: ${FILE_PROBLEMS[code] ?? message}.`);
}
