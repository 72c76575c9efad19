import { ApiError, UnreachableError } from '@tailrun/client';
import type { InputError } from '@tailrun/documents';
import { Exit, EXIT } from './exit';
import { note } from './terminal/output';
import { describeInputErrors } from './views/input-errors';

/** Tells the user what went wrong, and gives the exit code. */
export function reportFailure(error: unknown): number {
  const { code, message } = explain(error);
  if (message) note(message);
  return code;
}

/** The causes in a refusal of input, whether it was checked here or by the coordinator. */
export function inputErrorsOf(error: unknown): InputError[] | undefined {
  if (error instanceof ApiError) return error.problem.errors?.length ? error.problem.errors : undefined;
  // Known by its name, since importing the class would load the whole engine.
  const isInvalidInput = error instanceof Error && error.name === 'InvalidInput';
  return isInvalidInput ? (error as Error & { errors: InputError[] }).errors : undefined;
}

function explain(error: unknown): Exit {
  if (error instanceof Exit) return error;
  const inputErrors = inputErrorsOf(error);
  if (inputErrors) return new Exit(EXIT.badInput, describeInputErrors(inputErrors));
  if (error instanceof ApiError && error.status === 401) {
    const cause = process.env.TAILRUN_TOKEN ? 'refused the token' : 'needs a token';
    return new Exit(EXIT.failed, `The coordinator ${cause}. Set TAILRUN_TOKEN to the one it was started with.`);
  }
  if (error instanceof ApiError) {
    return new Exit(error.status >= 500 || error.status === 403 ? EXIT.failed : EXIT.badInput, error.message);
  }
  if (error instanceof UnreachableError && process.env.TAILRUN_URL) {
    return new Exit(
      EXIT.failed,
      `${error.message}\nStart \`tailrun serve\` there, or unset TAILRUN_URL to work locally.`,
    );
  }
  if (!(error instanceof Error)) return new Exit(EXIT.failed, String(error));
  // A table or a figure that the experiment cannot give.
  if (error.name === 'ChoiceError') return new Exit(EXIT.badInput, error.message);
  // Only the message: an error's other properties may hold a connection's settings.
  return new Exit(EXIT.failed, error.message);
}
