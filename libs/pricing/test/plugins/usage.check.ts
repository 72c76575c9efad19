// Never run: `npm run typecheck` holds the types of own contracts to these lines.
import { defineContract, estimate } from '@tailrun/pricing';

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
