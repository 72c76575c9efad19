// Never run: `npm run typecheck` holds the types of plug-ins to these lines.
import { defineContract, defineEstimator, defineModel, estimate, math } from '@tailrun/pricing';

const model = { type: 'black-scholes', spot: 100, rate: 0.05, volatility: 0.2 } as const;
const schedule = { monitoring: 12, maturity: 1 };

const option = defineContract({
  type: 'option',
  parameters: {
    strike: { type: 'number', min: 0 },
    right: { type: 'choice', choices: ['call', 'put'], default: 'call' },
    weights: { type: 'numbers', default: [1] },
  },
  check({ strike }) {
    if (strike === 0) return 'strike must not be 0';
  },
  payoff({ spots }, { strike, right, weights, monitoring }) {
    const sign = { call: 1, put: -1 }[right];
    return weights[0] * Math.max(sign * (spots[monitoring] - strike), 0);
  },
  // @ts-expect-error It has no such parameter.
  shortfall: (_path, { barrier }) => barrier,
});
const bond = defineContract({ type: 'bond', payoff: () => 1 });
const plugins = [option, bond];

estimate({ model, contract: { type: 'option', strike: 100, ...schedule } }, { plugins });
estimate({ model, contract: { type: 'option', strike: 100, right: 'put', ...schedule } }, { plugins: [option, bond] });
estimate({ model, contract: { type: 'bond', ...schedule } }, { plugins });
estimate({ model, contract: { type: 'european', right: 'call', strike: 100, maturity: 1 } }, { plugins });

// @ts-expect-error The strike is required.
estimate({ model, contract: { type: 'option', ...schedule } }, { plugins });
// @ts-expect-error It is not one of the choices.
estimate({ model, contract: { type: 'option', strike: 100, right: 'straddle', ...schedule } }, { plugins });
// @ts-expect-error The plug-in was not passed.
estimate({ model, contract: { type: 'bond', ...schedule } }, { plugins: [option] });
// @ts-expect-error No plug-in was passed.
estimate({ model, contract: { type: 'bond', ...schedule } });

const cev = defineModel({
  type: 'cev',
  parameters: {
    sigma: { type: 'number' },
    beta: { type: 'number', default: 0.5 },
    until: { type: 'time', default: '1Y' },
  },
  drivers: ({ spots }) => spots.length,
  start: ({ spot }) => [spot],
  step(state, normals, { time, dt }, { sigma, beta, until }) {
    if (time < until) state[0] += sigma * math.pow(state[0], beta) * Math.sqrt(dt) * normals[0];
  },
});
const pair = defineModel({ type: 'pair', assets: 2, step() {} });
const plain = defineEstimator({
  type: 'plain',
  parameters: { samples: { type: 'integer' }, note: { type: 'text', default: '' } },
  run({ problem, random }, { samples, note }) {
    const { payoffs } = problem.evaluate(random.normals(samples * problem.dimension));
    return { estimate: payoffs[0], diagnostics: { note: note.trim() } };
  },
});
const all = { plugins: [cev, pair, bond, plain] };
const contract = { type: 'bond', ...schedule } as const;

estimate(
  {
    model: { type: 'cev', spot: 1, rate: 0, sigma: 2, until: '6M' },
    contract,
    estimator: { type: 'plain', samples: 1 },
  },
  all,
);
estimate({ model: { type: 'pair', spots: [1, 2], rate: { times: ['1Y'], zeroRates: [0.01] } }, contract }, all);
estimate({ model, contract, estimator: { type: 'mc' } }, all);

// @ts-expect-error Sigma is required.
estimate({ model: { type: 'cev', spot: 1, rate: 0 }, contract }, all);
// @ts-expect-error A model of two assets has spots.
estimate({ model: { type: 'pair', spot: 1, rate: 0 }, contract }, all);
// @ts-expect-error The samples are required.
estimate({ model, contract, estimator: { type: 'plain' } }, all);
// @ts-expect-error The plug-in was not passed.
estimate({ model, contract, estimator: { type: 'plain', samples: 1 } }, { plugins });
