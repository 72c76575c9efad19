// Seeded random problems that have a reference price, from common to very rare.
import fc from 'fast-check';
import { checkPoint, referencePrice } from '@tailrun/pricing';

const between = (low, high) => fc.noBias(fc.integer({ min: 0, max: 1000 })).map((i) => low + ((high - low) * i) / 1000);
const right = fc.constantFrom('call', 'put');
const market = { spot: fc.constant(100), rate: between(-0.02, 0.1), dividend: between(0, 0.05) };
const maturity = fc.constantFrom(0.1, 0.25, 0.5, 1, 2, 3);
const monitoring = fc.constantFrom(2, 12, 50, 'continuous');
const typed = (type, fields) => fc.record({ type: fc.constant(type), ...fields }, { noNullPrototype: true });

const blackScholes = typed('black-scholes', { ...market, volatility: between(0.05, 0.7) });
const heston = typed('heston', {
  ...market,
  v0: between(0.01, 0.16),
  kappa: between(0.3, 4),
  theta: between(0.01, 0.16),
  xi: between(0.1, 1),
  rho: between(-0.9, 0.5),
});
const kou = typed('kou', {
  ...market,
  volatility: between(0.05, 0.4),
  lambda: between(0.1, 5),
  pUp: between(0.1, 0.9),
  etaUp: between(3, 40),
  etaDown: between(2, 40),
});

/** Each shape gives a contract that gets rarer as the log distance `far` grows. */
const level = (logDistance) => 100 * Math.exp(logDistance);
const sign = (c) => (c.right === 'call' ? 1 : -1);
const barrier = (c, fields) => ({ type: 'barrier', right: c.right, monitoring: c.monitoring, ...fields });
const struck = (type) => (c, far) => ({ type, right: c.right, strike: level(sign(c) * far) });
const watched = (type) => (c, far) => ({ ...struck(type)(c, far), monitoring: c.monitoring });

const terminalShapes = { european: struck('european'), digital: struck('digital') };
const pathShapes = {
  lookback: watched('lookback'),
  lookbackDigital: watched('lookback-digital'),
  thereAndBack: (c, far) =>
    barrier(c, { knock: 'in', strike: 100, [sign(c) > 0 ? 'lower' : 'upper']: level(-sign(c) * far) }),
  onwards: (c, far) =>
    barrier(c, { knock: 'in', strike: 100, [sign(c) > 0 ? 'upper' : 'lower']: level(sign(c) * far) }),
  eitherWay: (c, far) =>
    barrier(c, {
      knock: 'in',
      strike: 100,
      lower: level(-far * (sign(c) > 0 ? 1 : 2)),
      upper: level(far * (sign(c) > 0 ? 2 : 1)),
    }),
  corridor: (c, far) =>
    barrier(c, { knock: 'out', strike: 100, lower: level(-0.003 / far), upper: level((0.003 * (0.5 + c.mix)) / far) }),
  farStrike: (c, far) =>
    barrier(c, {
      knock: 'out',
      strike: level(sign(c) * far),
      [sign(c) > 0 ? 'lower' : 'upper']: level(-sign(c) * 0.1 * (0.05 + c.mix)),
    }),
  window: (c, far) =>
    barrier(c, {
      knock: 'out',
      strike: level(sign(c) * far),
      [sign(c) > 0 ? 'upper' : 'lower']: level(sign(c) * far * (1.02 + c.mix / 2)),
    }),
};

function priced(model, contract) {
  const { point } = checkPoint({ model, contract });
  return (
    point && { model: point.model, contract: point.contract, price: referencePrice(point.model, point.contract)?.price }
  );
}

/** Moves the contract outwards for as long as its price stays above the target. */
function atRarity({ model, shape: [shape, contractAt], log10Price, ...choices }) {
  let problem;
  for (let far = 0.004; far < 20; far *= 1.15) {
    const next = priced(model, { ...contractAt(choices, far), maturity: choices.maturity });
    if (!(next?.price > 10 ** log10Price)) break;
    problem = { ...next, shape };
  }
  return problem;
}

function problemsOf(model, shapes) {
  const shape = fc.constantFrom(...Object.entries(shapes));
  return fc
    .record({ model, shape, right, maturity, monitoring, mix: between(0, 1), log10Price: between(-14, 0) })
    .map(atRarity)
    .filter(Boolean);
}

export const randomProblems = {
  'black-scholes': problemsOf(blackScholes, { ...terminalShapes, ...pathShapes }),
  heston: problemsOf(heston, terminalShapes),
  kou: problemsOf(kou, terminalShapes),
};
