// From what a user wrote to a problem and an estimator, or to everything that is wrong with it.
import { contractOn, type ContractDefinition } from '../contracts/definition';
import { issueAt, PointError, type PointIssue } from '../errors';
import type { EstimatorDefinition } from '../estimators/definition';
import { DEFAULT_ESTIMATOR } from '../estimators/registry';
import type { InYears } from '../fields';
import { POINT_LIMITS } from '../limits';
import type { ModelDefinition } from '../models/definition';
import type { Contract } from '../problem/contract';
import type { Schedule } from '../problem/grid';
import { checkMarket, marketOf, withDrift, type MarketFields } from '../problem/market';
import type { Model } from '../problem/model';
import { Problem } from '../problem/problem';
import { checkSchedule } from '../problem/schedule';
import { isRecord, readFields } from '../read-fields';
import { lossOf, type Loss } from '../risk/loss';
import { checkGiven, readAskedOutputs } from './asked-outputs';
import { catalogueOf, type Catalogue } from './catalogue';
import { intrinsicValue, needsNoPaths, standstill } from './expiry';
import { readGreeks, type PointBump } from './greeks/bumps';
import type { Movable } from './greeks/line';
import { SECTIONS, simulationSchema, type Point, type PricingOptions } from './point';
import { readSection, within, type Section, type Spec } from './sections';
import { onceIfShared } from './shared';
import { chooseSteps } from './steps';
import { inYears } from './years';

export interface Resolved {
  point: Point;
  /** The same with every time as a number of years. */
  inYears: InYears<Point>;
  problem: Problem;
  estimator: EstimatorDefinition;
  /** If the point has a `risk` section. */
  loss?: Loss;
  /** If it asks for Greeks. */
  bumps?: (() => PointBump)[];
}

/** Fills in the defaults, or lists all that is wrong. */
export function checkPoint(input: unknown, options: PricingOptions = {}): { point: Point } | { issues: PointIssue[] } {
  const issues: PointIssue[] = [];
  const resolved = resolve(input, catalogueOf(options), issues);
  return resolved ? { point: resolved.point } : { issues };
}

export function resolvePoint(input: unknown, options: PricingOptions = {}): Resolved {
  const issues: PointIssue[] = [];
  const resolved = resolve(input, catalogueOf(options), issues);
  if (!resolved) throw new PointError(issues);
  return resolved;
}

function resolve(input: unknown, catalogue: Catalogue, issues: PointIssue[]): Resolved | undefined {
  if (!isRecord(input)) {
    issues.push({ path: [], message: `expected an object with ${SECTIONS.join(', ')}` });
    return undefined;
  }
  const model = readSection('model', catalogue.model, input.model, issues);
  const contract = readSection('contract', catalogue.contract, input.contract, issues);
  const chosen = input.estimator ?? { type: DEFAULT_ESTIMATOR };
  const estimator = readSection('estimator', catalogue.estimator, chosen, issues);
  const asked = readFields('simulation', simulationSchema, input.simulation ?? {}, issues);
  const outputs = readAskedOutputs(input, issues);
  if (estimator) issues.push(...checkGiven(outputs, estimator, catalogue.estimator));

  const scheme = model && (asked?.scheme ?? model.definition.schemes[0]);
  if (model && scheme && !model.definition.schemes.includes(scheme)) {
    const message = `must be ${model.definition.schemes.join(' or ')} for ${model.spec.type}, not ${scheme}`;
    issues.push({ path: ['simulation', 'scheme'], message });
  }
  const asOf = model?.spec.asOf as string | undefined;
  const timedModel = model && inYears('model', model, asOf, issues);
  const timedContract = model && contract && inYears('contract', contract, asOf, issues);
  const timedEstimator = model && estimator && inYears('estimator', estimator, asOf, issues);
  const priced = timedModel && build(timedModel, timedContract, issues);
  if (issues.length > 0 || !priced || !timedContract || !contract || !timedEstimator || !scheme) return undefined;
  if (needsNoPaths(priced.contract))
    estimator.definition = timedEstimator.definition = intrinsicValue(estimator.definition);

  const steps = chooseSteps(priced.model, priced.contract, { scheme, steps: asked?.steps }, estimator);
  if (steps > POINT_LIMITS.steps) {
    const message = `comes to ${steps} once rounded up to the monitoring dates, beyond the limit of ${POINT_LIMITS.steps}`;
    issues.push({ path: ['simulation', 'steps'], message });
    return undefined;
  }

  const unrefined = new Problem(priced.model, priced.contract, { scheme, steps });
  const problem = estimator.definition.refine?.(unrefined) ?? unrefined;
  issues.push(...within('estimator', checkEstimator(timedEstimator, problem, catalogue)));
  const bumps = outputs.greeks && readGreeks(outputs.greeks, movable(timedModel, timedContract, problem), issues);
  if (issues.length > 0) return undefined;

  const point = {
    model: labelled(model, completed(model)),
    contract: labelled(contract, contract.spec),
    estimator: labelled(estimator, completed(estimator)),
    simulation: { scheme, steps: problem.steps },
    ...outputs,
  };
  const timed = {
    ...point,
    model: completed(timedModel),
    contract: timedContract.spec,
    estimator: completed(timedEstimator),
  };
  const drift = outputs.risk?.drift;
  const drifted = drift === undefined ? undefined : build(timedModel, timedContract, issues, drift);
  const atRisk = drifted ? problem.replacing(drifted) : problem;
  const loss = outputs.risk && lossOf(atRisk, outputs.risk);
  return {
    point: point as Point,
    inYears: timed as InYears<Point>,
    problem,
    estimator: estimator.definition,
    loss,
    bumps,
  };
}

function labelled({ label }: Section<unknown>, spec: object): object {
  return label === undefined ? spec : onceIfShared(spec, 'labelled', () => ({ ...spec, label }));
}

function completed({ definition, spec }: Section<ModelDefinition | EstimatorDefinition>): object {
  return onceIfShared(spec, 'completed', () => definition.complete?.(spec) ?? spec);
}

function build(
  section: Section<ModelDefinition>,
  written: Section<ContractDefinition> | undefined,
  issues: PointIssue[],
  drift?: number,
): { model: Model; contract: Contract } | undefined {
  const horizon = (written?.spec.maturity ?? 0) as number;
  const model = onceIfShared(section.spec, `to ${horizon} at ${drift}`, () => modelOf(section, horizon, issues, drift));
  if (!model || !written) return undefined;
  const contractIssues = within('contract', checkContract(written, model.assets.length));
  issues.push(...contractIssues);
  if (contractIssues.length > 0) return undefined;
  return { model, contract: contractOn(model, written.definition.contract(written.spec, model)) };
}

function modelOf(
  { definition, spec }: Section<ModelDefinition>,
  horizon: number,
  issues: PointIssue[],
  drift?: number,
): Model | undefined {
  const marketIssues = within('model', checkMarket(spec as MarketFields));
  issues.push(...marketIssues);
  if (marketIssues.length > 0) return undefined;

  const market = marketOf(spec as MarketFields, horizon);
  const modelIssues = within('model', definition.check?.(spec, market));
  issues.push(...modelIssues);
  if (modelIssues.length > 0) return undefined;
  if (horizon === 0) return standstill(market);
  return definition.model(spec, drift === undefined ? market : withDrift(market, drift));
}

function movable(model: Section<ModelDefinition>, contract: Section<ContractDefinition>, problem: Problem): Movable {
  return {
    specs: { model: completed(model) as Spec, contract: contract.spec },
    schemas: { model: model.definition.schema, contract: contract.definition.schema },
    problem,
    problemOf(specs, issues) {
      const modelSpec = readFields('model', model.definition.schema, specs.model, issues);
      const terms = readFields('contract', contract.definition.schema, specs.contract, issues);
      const built =
        modelSpec &&
        terms &&
        build({ ...model, spec: modelSpec }, { ...contract, spec: { ...terms, ...specs.seasoning } }, issues);
      return built && problem.replacing(built);
    },
  };
}

function checkContract({ definition, spec }: Section<ContractDefinition>, assets: number): PointIssue[] | undefined {
  const issues = checkSchedule(spec as unknown as Schedule);
  if (issues.length > 0) return issues;
  if (definition.assets === 'any' || definition.assets === assets) return definition.check?.(spec, assets);
  const advice =
    definition.assets === 1
      ? 'Use a model of one asset, or a contract such as basket'
      : `Use multi-black-scholes with ${definition.assets} spots`;
  return issueAt(
    'type',
    `${spec.type} is written on ${definition.assets} asset(s), but the model has ${assets}. ${advice}`,
  );
}

function checkEstimator(
  estimator: Section<EstimatorDefinition>,
  problem: Problem,
  catalogue: Catalogue,
): PointIssue[] | undefined {
  const { definition, spec } = estimator;
  const lacking = definition.lacks?.(problem);
  if (lacking === undefined) return definition.check?.(completed(estimator) as typeof spec, problem);
  const able = [...catalogue.estimator]
    .filter(([, other]) => other.lacks?.(problem) === undefined)
    .map(([type]) => type);
  return issueAt('type', `${spec.type} needs ${lacking}. These would work: ${able.join(', ')}`);
}
