// Experiments and queries as slips of the hand, and worse, would leave them.
import fc from 'fast-check';

/** Between them they use every kind of field and sweep. */
const EXPERIMENTS = [
  `name: corridor
tags: [barrier, study]
model: &market { type: black-scholes, spot: 100, rate: 10%, volatility: 0.2 }
contract: { type: barrier, right: call, knock: out, strike: 100, lower: [80, 85], upper: 120, monitoring: 2, maturity: 1 }
estimator: { type: mc, samples: 1e2 }
simulation: { scheme: euler, steps: 4 }
sweep:
  model.volatility: { from: 0.2, to: 0.4, count: 2, scale: log }
  contract.lower.0, contract.upper: [[80, 120], [90, 110]]
runs: { relativeError: 0.5, min: 2, max: 3 }
seed: 0
`,
  `model:
  type: multi-black-scholes
  spots: [100, 90]
  rate: 0.05
  volatilities: [0.2, 0.3]
  correlation: [[1, 0.5], [0.5, 1]]
sweep:
  contract:
    - { type: spread, strike: 5, maturity: 1 }
    - { type: basket, right: put, weights: [0.5, 0.5], strike: 90, maturity: 2 }
  estimator.samples: { from: 100, to: 200, step: 100 }
runs: 2
commonRandomNumbers: true
`,
  `{"model": {"type": "heston", "spot": 1, "rate": 0, "v0": 0.04, "kappa": 2, "theta": 0.04, "xi": 0.3, "rho": -0.5},
 "contract": {"type": "asian", "right": "put", "strike": 1, "monitoring": "continuous", "maturity": 0.5},
 "estimator": {"type": "mc", "samples": 100}, "runs": 2, "priority": 1, "timeoutSeconds": 5}`,
];

const QUERIES = [
  'contract.type = barrier and ( cv < 0.1 or estimator.type in ( mc , subset ) )',
  'not name contains "cor" and date >= 2026-01-01 and tag != study',
  'model.spots.0 <= 1e2 or reference.z is not null or warning = no-hits',
  'parameters.model.volatility not in ( 20% , null ) and contract.monitoring = continuous',
  'id = 0a or warnings.message ~ path or interval.1 > -1 or index = 1',
];

const ODD_VALUES = [
  ...`0 -0 -1 1 2 0.5 1e-320 1e308 1e999 .nan 9007199254740993 1e12 0,2 20% 1_0 null true [] {} [[]] [null] {a:1} ""
    "\\0" "\\ud800" *market *none &market << !!binary __proto__ constructor type model sweep continuous kou $1 ? :name
    2026-02-30 9999-12-31 é 😀 =1+1 <img> ';-- \\ %`.split(/\s+/),
  'x'.repeat(300),
];
const ODD_CHARACTERS = [...'{}[]():,.-#"\'&*!|>%@=<~ \t\n\r\0\u001b\u00a0\ufeff'];

type Slip = (text: string) => string;

function atWord(change: (word: string, words: string[]) => string, position: number): Slip {
  const word = /[\w.%-]+/g;
  return (text) => {
    const words = text.match(word) ?? [];
    let index = 0;
    return text.replace(word, (found) => (index++ === position % words.length ? change(found, words) : found));
  };
}

function atCharacter(position: number, removed: number, inserted: string): Slip {
  return (text) => {
    const at = position % (text.length + 1);
    return text.slice(0, at) + inserted + text.slice(at + removed);
  };
}

function atLine(position: number, copies: number): Slip {
  return (text) =>
    text
      .split('\n')
      .flatMap((line, index, lines) => new Array<string>(index === position % lines.length ? copies : 1).fill(line))
      .join('\n');
}

const position = fc.noBias(fc.nat(9999));
const slips = fc.array(
  fc.oneof(
    {
      weight: 4,
      arbitrary: fc.tuple(fc.constantFrom(...ODD_VALUES), position).map(([odd, at]) => atWord(() => odd, at)),
    },
    fc.tuple(position, position).map(([other, at]) => atWord((_, words) => words[other % words.length], at)),
    position.map((at) => atWord((word) => word.toUpperCase(), at)),
    fc.tuple(position, fc.nat(3), fc.constantFrom('', ...ODD_CHARACTERS)).map((slip) => atCharacter(...slip)),
    fc.tuple(position, fc.constantFrom(0, 2)).map((slip) => atLine(...slip)),
  ),
  { minLength: 1, maxLength: 2 },
);

function mangled(originals: string[], count: number, seed: number): string[] {
  return fc
    .sample(fc.tuple(fc.constantFrom(...originals), slips), { seed, numRuns: count })
    .map(([original, changes]) => changes.reduce((text, change) => change(text), original));
}

export function mangledExperiments(count: number, seed: number): string[] {
  return mangled(EXPERIMENTS, count, seed);
}

export function mangledQueries(count: number, seed: number): string[] {
  return mangled(QUERIES, count, seed);
}
