// Checks what a user's estimator or program reports of a run.
import { PluginFailure } from '../errors';
import { POINT_LIMITS } from '../limits';
import { faultInOutputName, MANY_DEGREES, type OutputOutcome } from '../outputs';
import { isRecord } from '../read-fields';
import type { Outcome } from '../sampling/outcome';
import type { Warning } from '../warning';
import { describe, messageOf } from './failure';

const FIELDS = ['estimate', 'stdError', 'probability', 'outputs', 'diagnostics'];

class Refusal extends Error {}

/** `subject` begins the message of the PluginFailure that it may throw: "the estimator plain returned". */
export function ownOutcome(subject: string, result: unknown): Outcome {
  try {
    if (!isRecord(result) || result instanceof Promise) throw new Refusal(`${describe(result)}, not { estimate: … }`);
    return {
      ...estimateIn(result, ''),
      degreesOfFreedom: MANY_DEGREES,
      // No upper bound, since an unbiased estimate of a probability may pass 1.
      probability: sizeIn(result, 'probability', ''),
      outputs: outputsIn(result.outputs ?? {}),
      diagnostics: diagnosticsIn(result.diagnostics ?? {}),
      warnings: unknownFields(subject, result),
    };
  } catch (error) {
    throw error instanceof Refusal ? new PluginFailure(`${subject} ${error.message}`) : error;
  }
}

function estimateIn(fields: Record<string, unknown>, prefix: string): OutputOutcome {
  const { estimate } = fields;
  if (!Number.isFinite(estimate)) throw new Refusal(`${describe(estimate)} as ${prefix}estimate, not a finite number`);
  return { estimate: estimate as number, stdError: sizeIn(fields, 'stdError', prefix) };
}

function sizeIn(fields: Record<string, unknown>, name: string, prefix: string): number | null {
  const size = fields[name] ?? null;
  if (size === null || (typeof size === 'number' && size >= 0 && size < Infinity)) return size;
  throw new Refusal(`${describe(size)} as ${prefix}${name}, not a finite number of at least 0`);
}

/** R, Lua and PHP write an empty mapping as an empty list. */
function mappingIn(value: unknown, name: string): Record<string, unknown> {
  if (Array.isArray(value) && value.length === 0) return {};
  if (isRecord(value)) return value;
  throw new Refusal(`${describe(value)} as ${name}, not a mapping`);
}

function outputsIn(outputs: unknown): Record<string, OutputOutcome> {
  const entries = Object.entries(mappingIn(outputs, 'outputs'));
  if (entries.length > POINT_LIMITS.outputs) {
    throw new Refusal(`${entries.length} outputs, beyond the limit of ${POINT_LIMITS.outputs}`);
  }
  return Object.fromEntries(
    entries.map(([name, output]) => {
      const fault = faultInOutputName(name);
      if (fault) throw new Refusal(`an output whose name ${fault}`);
      if (!isRecord(output)) throw new Refusal(`${describe(output)} as outputs.${name}, not { estimate: … }`);
      return [name, estimateIn(output, `outputs.${name}.`)];
    }),
  );
}

/** As they will be after they have been stored. */
function diagnosticsIn(diagnostics: unknown): Record<string, unknown> {
  const fields = mappingIn(diagnostics, 'diagnostics');
  let json: string;
  try {
    json = JSON.stringify({ ...fields }, (_, value) =>
      ArrayBuffer.isView(value) ? [...(value as Float64Array)] : value,
    );
  } catch (error) {
    throw new Refusal(`diagnostics that are not JSON: ${messageOf(error)}`);
  }
  if (json.length <= POINT_LIMITS.diagnosticsBytes) return JSON.parse(json);
  throw new Refusal(`diagnostics of ${json.length} bytes, beyond the limit of ${POINT_LIMITS.diagnosticsBytes}`);
}

/** A misspelt stdError would otherwise go without a word. */
function unknownFields(subject: string, result: Record<string, unknown>): Warning[] {
  const name = Object.keys(result).find((key) => !FIELDS.includes(key) && (result[key] ?? null) !== null);
  if (name === undefined) return [];
  const cause = `${subject.replace(/^t/, 'T')} ${JSON.stringify(name.slice(0, 64))}, which is not read.`;
  return [{ code: 'unknown-field', message: `${cause} The fields of a result are ${FIELDS.join(', ')}.` }];
}
