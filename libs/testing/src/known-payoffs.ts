// Seeded random payoffs whose prices are known exactly, in shapes that hide their paying regions from a search.
// Each is a function of the independent standard normals behind a path: those of its assets, or of its dates.
import { Random, inverseNormalCdf, normalCdf, withArena } from '@tailrun/kernels';
import { defineContract, referencePrice, type ContractPlugin, type Path, type AnyPoint } from '@tailrun/pricing';

type Vector = readonly number[];

interface Payoff {
  mean: number;
  value(z: Vector): number;
  /** Negative where it pays. */
  shortfall(z: Vector): number;
}

export interface KnownPayoff {
  shape: string;
  dimensions: number;
  point: AnyPoint<{ type: string }>;
  plugins: ContractPlugin[];
  price: number;
}

class Dice {
  constructor(private readonly random: Random) {}

  between(low: number, high: number): number {
    return low + (high - low) * this.random.uniform();
  }

  /** Both ends included. */
  whole(low: number, high: number): number {
    return low + this.random.below(high - low + 1);
  }

  /** Evenly on a logarithmic scale. */
  scale(low: number, high: number): number {
    return low * (high / low) ** this.random.uniform();
  }

  direction(dimensions: number): Vector {
    const vector = times(dimensions, () => inverseNormalCdf(this.random.uniform()));
    return vector.map((value) => value / Math.hypot(...vector));
  }

  /** At right angles to each other: some of the axes, or else random. */
  frame(count: number, dimensions: number): Vector[] {
    const alongAxes = this.whole(0, 2) === 0;
    const frame: Vector[] = [];
    for (let k = 0; k < count; k++) {
      let vector = alongAxes ? times(dimensions, (j) => Number(j === k)) : this.direction(dimensions);
      for (const earlier of frame) {
        const overlap = dot(vector, earlier);
        vector = vector.map((value, j) => value - overlap * earlier[j]);
      }
      const length = Math.hypot(...vector) * (this.whole(0, 1) ? 1 : -1);
      frame.push(vector.map((value) => value / length));
    }
    return frame;
  }
}

function times<Item>(count: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

function dot(a: Vector, b: Vector): number {
  let sum = 0;
  for (let j = 0; j < a.length; j++) sum += a[j] * b[j];
  return sum;
}

function event(chance: number, shortfall: (z: Vector) => number): Payoff {
  return { mean: chance, shortfall, value: (z) => Number(shortfall(z) < 0) };
}

function halfSpace(normal: Vector, chance: number): Payoff {
  const offset = -inverseNormalCdf(chance);
  return event(chance, (z) => offset - dot(normal, z));
}

/** At least `count` of some independent events: 1 is their union, and all of them their intersection. */
function atLeast(count: number, events: Payoff[]): Payoff {
  let chances = [1];
  for (const { mean } of events)
    chances = times(chances.length + 1, (k) => (chances[k] ?? 0) * (1 - mean) + (chances[k - 1] ?? 0) * mean);
  const chance = chances.slice(count).reduce((sum, term) => sum + term);
  const least = new Float64Array(count);
  return event(chance, (z) => {
    // Keeps the `count` least shortfalls in order.
    least.fill(Infinity);
    for (const { shortfall } of events) {
      let place = count - 1;
      const value = shortfall(z);
      if (value >= least[place]) continue;
      for (; place > 0 && least[place - 1] > value; place--) least[place] = least[place - 1];
      least[place] = value;
    }
    return least[count - 1];
  });
}

/** Each part pays its own amount, and measures its shortfall in its own unit. They need not be independent. */
function sumOf(parts: { payoff: Payoff; amount?: number; unit?: number }[]): Payoff {
  return {
    mean: parts.reduce((sum, { payoff, amount = 1 }) => sum + amount * payoff.mean, 0),
    value: (z) => parts.reduce((sum, { payoff, amount = 1 }) => sum + amount * payoff.value(z), 0),
    shortfall: (z) =>
      parts.reduce((least, { payoff, unit = 1 }) => Math.min(least, unit * payoff.shortfall(z)), Infinity),
  };
}

/** P(‖z − centre‖ < radius), or the opposite, in an even number of dimensions: P(N − M ≥ dimensions/2) for two Poisson counts. */
function ballChance(dimensions: number, distance: number, radius: number, inside: boolean): number {
  const poisson = (mean: number): number[] => {
    const chances = [Math.exp(-mean)];
    for (let k = 1; k < 600; k++) chances.push((chances[k - 1] * mean) / k);
    return chances;
  };
  const [byRadius, byDistance] = [poisson(radius ** 2 / 2), poisson(distance ** 2 / 2)];
  const tails = [0];
  for (const term of inside ? byRadius.toReversed() : byRadius) tails.push(tails[tails.length - 1] + term);
  if (inside) tails.reverse();
  return byDistance.reduce((sum, term, m) => sum + term * tails[Math.min(m + dimensions / 2, 600)], 0);
}

/** In the first normals, of which there is an even number. The radius follows from the chance. */
function ball(centre: Vector, chance: number, inside: boolean): Payoff {
  const chanceAt = (radius: number): number => ballChance(centre.length, Math.hypot(...centre), radius, inside);
  let [small, large] = [0, 22];
  for (let i = 0; i < 20; i++) {
    if (chanceAt((small + large) / 2) < chance === inside) small = (small + large) / 2;
    else large = (small + large) / 2;
  }
  return event(chanceAt(large), (z) => {
    let squares = 0;
    for (let j = 0; j < centre.length; j++) squares += (z[j] - centre[j]) * (z[j] - centre[j]);
    return (inside ? 1 : -1) * (Math.sqrt(squares) - large);
  });
}

function centreOf(dice: Dice, dimensions: number, nearest: number, farthest: number): Vector {
  const distance = dice.between(nearest, farthest);
  return dice.direction(dimensions - (dimensions % 2)).map((value) => distance * value);
}

/** Each takes the number of normals, and about how likely the payoff should be. */
const SHAPES: Record<string, (dice: Dice, dimensions: number, chance: number) => Payoff> = {
  'union of half-spaces': (dice, dimensions, chance) =>
    atLeast(
      1,
      dice
        .frame(dice.whole(2, Math.min(dimensions, 10)), dimensions)
        .map((normal) => halfSpace(normal, chance * dice.scale(0.003, 1))),
    ),

  'unequal half-spaces': (dice, dimensions, chance) =>
    sumOf(
      times(dice.whole(2, 6), () => {
        const rarity = dice.scale(1e-5, 1);
        const payoff = halfSpace(dice.direction(dimensions), chance * rarity);
        return { payoff, amount: dice.scale(0.1, 1) / rarity, unit: dice.scale(0.1, 10) };
      }),
    ),

  'union of corners'(dice, dimensions, chance) {
    const faces = dice.whole(2, Math.min(dimensions, 4));
    const corner = (): Payoff =>
      atLeast(
        faces,
        dice.frame(faces, dimensions).map((normal) => halfSpace(normal, chance ** (1 / faces) * dice.scale(0.5, 2))),
      );
    return sumOf(times(dice.whole(1, 4), () => ({ payoff: corner() })));
  },

  'union of balls': (dice, dimensions, chance) =>
    sumOf(
      times(dice.whole(1, 3), () => ({
        payoff: ball(centreOf(dice, dimensions, 4, 9), chance * dice.scale(0.1, 1), true),
      })),
    ),

  'outside a ball': (dice, dimensions, chance) => ball(centreOf(dice, dimensions, 0, 1.5), chance, false),

  'ball and half-space'(dice, dimensions, chance) {
    const isUnion = dimensions === 2 || dice.whole(0, 1) === 0;
    if (isUnion) {
      const parts = [
        ball(centreOf(dice, dimensions, 4, 8), chance, true),
        halfSpace(dice.direction(dimensions), chance),
      ];
      return sumOf(parts.map((payoff) => ({ payoff, amount: dice.scale(0.1, 1) })));
    }
    const inside = dice.whole(0, 1) === 0;
    const lastAxis = times(dimensions, (j) => Number(j === dimensions - 1));
    const round = ball(centreOf(dice, dimensions - 1, inside ? 2 : 0, inside ? 6 : 1), Math.sqrt(chance), inside);
    return atLeast(2, [round, halfSpace(lastAxis, Math.sqrt(chance))]);
  },

  'k of n'(dice, dimensions, chance) {
    const count = dice.whole(1, Math.min(dimensions, 4));
    const sides = dice.whole(1, 2);
    const each = Math.min((count * chance ** (1 / count)) / dimensions / 2, 0.2);
    return atLeast(
      count,
      times(dimensions, (j) => {
        const own = each * dice.scale(0.5, 2);
        const offset = -inverseNormalCdf(own / sides);
        return event(own, (z) => offset - (sides === 2 ? Math.abs(z[j]) : -z[j]));
      }),
    );
  },

  /** exp(power·x) beyond a level of x, on two sides. */
  'growing payoffs': (dice, dimensions, chance) =>
    sumOf(
      times(2, () => {
        const [normal, power, offset] = [
          dice.direction(dimensions),
          dice.between(1, 6),
          -inverseNormalCdf(chance) * dice.between(0.4, 1),
        ];
        const mean = Math.exp(power ** 2 / 2) * normalCdf(power - offset);
        const value = (z: Vector): number => (dot(normal, z) > offset ? Math.exp(power * dot(normal, z)) : 0);
        return {
          payoff: { mean, value, shortfall: (z) => offset - dot(normal, z) },
          amount: dice.scale(0.1, 1) / mean,
        };
      }),
    ),
};

const VOLATILITY = 0.2;

/** A plug-in on so many independent assets, or on as many dates of one. */
function asPlugin(
  { value, shortfall }: Payoff,
  dimensions: number,
  onDates: boolean,
): Omit<KnownPayoff, 'shape' | 'price'> {
  const deviation = VOLATILITY * Math.sqrt(onDates ? 1 / dimensions : 1);
  const z = times(dimensions, () => NaN);
  const normalsOf = ({ spots, assets }: Path): Vector => {
    for (let j = 0; j < dimensions; j++) {
      const ratio = onDates ? (j + 1 < spots.length ? spots[j + 1] / spots[j] : 1) : assets[j][1] / assets[j][0];
      z[j] = Math.log(ratio) / deviation + deviation / 2;
    }
    return z;
  };
  const plugin = defineContract({
    type: 'known',
    assets: 'any',
    payoff: (path) => value(normalsOf(path)),
    shortfall: (path) => shortfall(normalsOf(path)),
  });
  const each = (entry: number): number[] => times(dimensions, () => entry);
  const model = onDates
    ? ({ type: 'black-scholes', spot: 1, rate: 0, volatility: VOLATILITY } as const)
    : ({
        type: 'multi-black-scholes',
        spots: each(1),
        rate: 0,
        volatilities: each(VOLATILITY),
        correlation: 0,
      } as const);
  const contract = { type: 'known', maturity: 1, monitoring: onDates ? dimensions : 1 };
  return { dimensions, point: { model, contract }, plugins: [plugin] };
}

/** A call whose variance is infinite. Kou's steps are exact, so that no bias blurs the check. */
function heavyTail(dice: Dice): KnownPayoff {
  const jumps = { lambda: dice.scale(0.1, 3), pUp: dice.between(0.1, 0.7), etaUp: dice.between(1.1, 2), etaDown: 5 };
  const model = { type: 'kou', spot: 1, rate: 0, dividend: 0, volatility: VOLATILITY, ...jumps } as const;
  const contract = { type: 'european', right: 'call', strike: dice.scale(1, 1000), maturity: 1 } as const;
  const price = referencePrice(model, contract)?.price;
  return price
    ? { shape: 'heavy tail', dimensions: 3, point: { model, contract }, plugins: [], price }
    : heavyTail(dice);
}

/** Consecutive seeds take the shapes in turn, in 2 to 50 dimensions and with chances from about 1e-3 to 1e-9. */
export function knownPayoff(seed: number): KnownPayoff {
  return withArena(() => {
    const dice = new Dice(new Random(seed));
    const shapes = Object.entries(SHAPES);
    const [shape, make] = shapes[seed % (shapes.length + 1)] ?? [];
    if (!make) return heavyTail(dice);
    const dimensions = Math.round(dice.scale(2, 50));
    const payoff = make(dice, dimensions, dice.scale(1e-9, 1e-3));
    return { shape, price: payoff.mean, ...asPlugin(payoff, dimensions, dice.whole(0, 1) === 0) };
  });
}
