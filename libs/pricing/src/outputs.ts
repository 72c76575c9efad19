// Named outputs: what a run estimates beside the price.
import { EstimateError } from './errors';
import { POINT_LIMITS } from './limits';
import { studentInterval } from './student';
import type { Warning } from './warning';

/** What an estimator reports of one output. */
export interface OutputOutcome {
  estimate: number;
  stdError: number | null;
  /** Those of `stdError`. Without them the interval is the normal one. */
  degreesOfFreedom?: number;
}

/** What one section of a point asked for. */
export interface FoundOutputs {
  outputs: Record<string, OutputOutcome>;
  diagnostics: Record<string, unknown>;
  warnings: Warning[];
}

/** One run's estimate of a named output. */
export interface OutputEstimate {
  estimate: number;
  stdError: number | null;
  /** The run's own 95% interval, for its sampling error alone. */
  interval: [number, number] | null;
}

/** So many degrees of freedom that the interval is the normal one. */
export const MANY_DEGREES = 1e9;

/** Control characters and halves of surrogate pairs, which neither a terminal nor Postgres takes as text. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}]/u;

/** What is wrong with a name, to follow it in a sentence. Users' own estimators choose theirs. */
export function faultInOutputName(name: string): string | undefined {
  if (name === '' || name !== name.trim()) return 'must not be empty, or begin or end with a space';
  if (name.length > POINT_LIMITS.outputName) return `is longer than the limit of ${POINT_LIMITS.outputName} characters`;
  if (UNPRINTABLE.test(name)) return 'must be printable text';
  return name === '__proto__' ? 'is reserved by JavaScript' : undefined;
}

/** Checks what an estimator reported, and adds the intervals. Undefined if there are no outputs. */
export function finishOutputs(
  outcomes: Record<string, OutputOutcome>,
  seed: number,
): Record<string, OutputEstimate> | undefined {
  const entries = Object.entries(outcomes);
  if (entries.length === 0) return undefined;
  if (entries.length > POINT_LIMITS.outputs) {
    throw new EstimateError(
      `Seed ${seed} gave ${entries.length} outputs, beyond the limit of ${POINT_LIMITS.outputs}.`,
    );
  }
  return Object.fromEntries(
    entries.map(([name, { estimate, stdError, degreesOfFreedom = MANY_DEGREES }]) => {
      const fault = faultInOutputName(name) ?? faultInValues(estimate, stdError);
      const quoted = JSON.stringify(name.slice(0, POINT_LIMITS.outputName));
      if (fault) throw new EstimateError(`With seed ${seed}, the output ${quoted} ${fault}.`);
      return [name, { estimate, stdError, interval: studentInterval(estimate, stdError, degreesOfFreedom) }];
    }),
  );
}

function faultInValues(estimate: number, stdError: number | null): string | undefined {
  if (!Number.isFinite(estimate)) return 'has no finite estimate';
  return stdError === null || (stdError >= 0 && stdError < Infinity) ? undefined : 'has no usable standard error';
}
