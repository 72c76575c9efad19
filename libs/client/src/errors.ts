import type { Problem } from '@tailrun/documents';

/** The coordinator answered, and refused or failed. */
export class ApiError extends Error {
  constructor(readonly problem: Problem) {
    super(problem.detail);
  }

  get status(): number {
    return this.problem.status;
  }
}

/** No answer came from the coordinator, or it broke off. */
export class UnreachableError extends Error {
  constructor(url: string, cause: unknown) {
    super(`Cannot reach the coordinator${url && ` at ${url}`}: ${innermostMessage(cause)}`, { cause });
  }
}

/** fetch says only "fetch failed", and keeps the reason in a chain of causes. */
function innermostMessage(error: unknown): string {
  if (error instanceof AggregateError) return innermostMessage(error.errors[0]);
  if (!(error instanceof Error)) return String(error);
  return error.cause ? innermostMessage(error.cause) : error.message;
}
