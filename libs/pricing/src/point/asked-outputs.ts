// The sections of a point that ask for outputs. They change neither its seeds nor its price.
import { z } from 'zod';
import type { PointIssue } from '../errors';
import type { EstimatorDefinition } from '../estimators/definition';
import { POINT_LIMITS } from '../limits';
import { readFields } from '../read-fields';
import { riskSchema } from '../risk/loss';
import type { Section } from './sections';

export const OUTPUT_SECTIONS = ['greeks', 'risk'] as const;

export const outputSectionsSchema = z.object({
  greeks: z
    .array(z.string().min(1).max(POINT_LIMITS.outputName))
    .max(POINT_LIMITS.outputs)
    .optional()
    .describe('delta, gamma, vega, rho, theta, or the path of a number such as model.kappa'),
  risk: riskSchema.optional().describe('Asks for valueAtRisk and expectedShortfall'),
});
export type AskedOutputs = z.output<typeof outputSectionsSchema>;

/** A section that is null or an empty list asks for nothing, and is left out. */
export function readAskedOutputs(input: Record<string, unknown>, issues: PointIssue[]): AskedOutputs {
  const written = OUTPUT_SECTIONS.map((name) => [name, input[name]] as const).filter(
    ([, value]) => value !== undefined && value !== null && !(Array.isArray(value) && value.length === 0),
  );
  if (written.length === 0) return {};
  const found: PointIssue[] = [];
  const asked = readFields('', outputSectionsSchema, Object.fromEntries(written), found);
  issues.push(...found.map(({ path, message }) => ({ path: path.slice(1), message })));
  return asked ?? {};
}

const GIVES = { greeks: 'Greeks', risk: 'value at risk or expected shortfall' };

/** Refuses an estimator that does not give what is asked, and names those that do. */
export function checkGiven(
  asked: AskedOutputs,
  { definition, spec }: Section<EstimatorDefinition>,
  estimators: ReadonlyMap<string, EstimatorDefinition>,
): PointIssue[] {
  return OUTPUT_SECTIONS.filter((name) => asked[name] && !definition[name]).map((name) => {
    const able = [...estimators].filter(([, other]) => other[name]).map(([type]) => type);
    return { path: [name], message: `${spec.type} gives no ${GIVES[name]}. These do: ${able.join(', ') || 'none'}` };
  });
}
