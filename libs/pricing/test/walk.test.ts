// Every model × contract × estimator. An estimator joins by being registered.
import { checkPoint, estimate, referencePrice, sectionSchemas } from '@tailrun/pricing';
import { describe, expect, it } from 'vitest';
import { estimatorTypes, models, problems, smallRun, takesTolerance } from './support/catalogue';
import { SIGMAS, average } from './support/statistics';

const SIZE = { samples: 16_000, relativeTolerance: 0.025, steps: 8 };
const MAX_RELATIVE_ERROR = 0.06;
/** There are over a thousand comparisons, and a correct estimator must pass them all on almost any seed. */
const MAX_DEVIATIONS = 5;

const known = new Map();

/** The true price where there is a formula, and else that of plain paths, on the walk's grid or on a fine one. */
function truthOf(problem, onFineGrid) {
  const { name, model, contract } = problem;
  const seed = problems.length + problems.indexOf(problem);
  const plain = (samples, steps) =>
    estimate({ model, contract, estimator: { type: 'mc', samples }, simulation: { steps } }, { seed });
  const gridIsExact = plain(2, SIZE.steps).discretisationBias === 0;
  const fine = onFineGrid && !gridIsExact;
  const key = `${name} ${fine}`;
  if (!known.has(key)) {
    const { point } = checkPoint({ model, contract });
    const reference = (fine || gridIsExact) && referencePrice(point.model, point.contract);
    const simulated = () => (fine ? plain(60_000, 64) : plain(400_000, SIZE.steps));
    known.set(key, reference ? { estimate: reference.price, stdError: 0 } : simulated());
  }
  return known.get(key);
}

function expectRefusalWithAlternatives({ model, contract }, type, issues) {
  expect(issues).toEqual([{ path: ['estimator', 'type'], message: expect.stringMatching(/ needs .+ would work: /) }]);
  const accepted = estimatorTypes.filter((other) => checkPoint({ model, contract, estimator: { type: other } }).point);
  expect(issues[0].message.split('would work: ')[1].split(', ')).toEqual(accepted);
  expect(accepted).not.toContain(type);
}

/** How far a run is from the truth, in standard errors. They are read from its interval, which allows for few degrees of freedom. */
function deviationOf(problem, point, seed) {
  const run = estimate(point, { seed });
  const choosesGrid = takesTolerance(point.estimator.type);
  const truth = truthOf(problem, choosesGrid);
  expect(run.interval, 'the interval').not.toBeNull();
  const stdError = Math.hypot((run.interval[1] - run.estimate) / 1.96, truth.stdError);
  expect(stdError / truth.estimate, 'the relative error').toBeLessThan(MAX_RELATIVE_ERROR);
  expect(run.probability ?? 0.5).toSatisfy((chance) => chance > 0 && chance <= 1 + 1e-9);
  expect(JSON.parse(JSON.stringify(run.diagnostics)), 'diagnostics that survive storage').toEqual(run.diagnostics);

  // A run that chooses its grid may spend up to half of its tolerance on bias.
  const allowed = choosesGrid && run.discretisationBias !== 0 ? (SIZE.relativeTolerance / 2) * truth.estimate : 0;
  const error = run.estimate - truth.estimate;
  const rounding = 1e-9 * truth.estimate;
  return (Math.sign(error) * Math.max(Math.abs(error) - allowed, 0)) / Math.max(stdError, rounding);
}

it('has a problem for every model and contract', () => {
  const { model, contract } = sectionSchemas();
  expect(new Set(models.map(({ type }) => type))).toEqual(new Set(Object.keys(model)));
  expect(new Set(problems.map((problem) => problem.contract.type))).toEqual(new Set(Object.keys(contract)));
});

describe.each(estimatorTypes)('%s', (type) => {
  const results = new Map();
  const pointOf = ({ model, contract }) => checkPoint({ model, contract, ...smallRun(type, SIZE) });
  function deviation(problem) {
    if (!results.has(problem))
      results.set(problem, deviationOf(problem, pointOf(problem).point, problems.indexOf(problem)));
    return results.get(problem);
  }

  it.each(problems)('prices $name, or says what would', (problem) => {
    const { point, issues } = pointOf(problem);
    if (issues) return expectRefusalWithAlternatives(problem, type, issues);
    expect(checkPoint(point), 'a completed point, checked again').toEqual({ point });
    expect(Math.abs(deviation(problem))).toBeLessThan(MAX_DEVIATIONS);
  });

  it('leans to neither side over all that it prices, and its error bars fit its errors', () => {
    const deviations = problems.filter((problem) => pointOf(problem).point).map(deviation);
    const { length } = deviations;
    expect(Math.abs(average(deviations)) * Math.sqrt(length)).toBeLessThan(SIGMAS);
    expect(Math.sqrt(average(deviations.map((z) => z * z)))).toBeLessThan(1 + SIGMAS / Math.sqrt(2 * length));
  });
});
