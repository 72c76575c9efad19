import { checkPoint } from '@tailrun/pricing';
import { referenceCase } from '@tailrun/testing';

export function pointOn(id, estimator, simulation = {}) {
  const { model, contract } = referenceCase(id);
  return { model, contract, estimator, simulation };
}

export function issuesOf(point) {
  return checkPoint(point).issues?.map(({ path, message }) => `${path.join('.')}: ${message}`) ?? [];
}

export function stepsOf(run) {
  return run.diagnostics.levels.map(({ steps }) => steps);
}
