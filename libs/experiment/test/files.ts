import { InvalidInput, readExperiment } from '@tailrun/experiment';

export const MODEL = 'model: { type: black-scholes, spot: 100, rate: 0.05, volatility: 0.2 }';
export const CONTRACT = 'contract: { type: european, right: call, strike: 110, maturity: 1 }';
export const ESTIMATOR = 'estimator: { type: mc, samples: 1000 }';

/** Three lines, so that what a test appends starts on line 4. */
export const BASE = `${MODEL}\n${CONTRACT}\n${ESTIMATOR}\n`;

export function read(source, ...overrides) {
  return readExperiment(source, { file: 'study.yaml', overrides });
}

export function errorsOf(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof InvalidInput) return error.errors;
    throw error;
  }
  throw new Error('The input was accepted');
}

export function refusal(source, ...overrides) {
  return errorsOf(() => read(source, ...overrides));
}

export function sweepOf(...axes) {
  return `${BASE}sweep:\n${axes.map((axis) => `  ${axis}\n`).join('')}`;
}

export function swept(plan, path) {
  return plan.points.map(({ parameters }) => parameters[path]);
}
