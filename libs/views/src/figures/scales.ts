export type ScaleType = 'linear' | 'log';
export type Domain = [low: number, high: number];

/** Values that span this factor cannot all be read off a linear scale. */
const WIDE_RATIO = 30;

export function extent(values: readonly number[]): Domain {
  return values.reduce<Domain>(
    ([low, high], value) => [Math.min(low, value), Math.max(high, value)],
    [Infinity, -Infinity],
  );
}

/** For what was measured. Zeros do not count, since a point with no hits is drawn at the floor. */
export function measuredScaleType(values: readonly number[]): ScaleType {
  const [low, high] = extent(values.filter((value) => value !== 0));
  return low > 0 && high / low >= WIDE_RATIO ? 'log' : 'linear';
}

/** For what was swept: logarithmic if the values span a factor of eight and lie more evenly that way. */
export function sweptScaleType(values: readonly number[]): ScaleType {
  const [low, high] = extent(values);
  if (low <= 0 || high / low < 8) return 'linear';
  if (values.length < 3) return 'log';
  const median = middle(values);
  const offCentre = (share: number): number => Math.abs(share - 0.5);
  return offCentre(Math.log(median / low) / Math.log(high / low)) < offCentre((median - low) / (high - low))
    ? 'log'
    : 'linear';
}

function middle(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const half = (sorted.length - 1) / 2;
  return (sorted[Math.floor(half)] + sorted[Math.ceil(half)]) / 2;
}

/** A domain that holds the values with a little room, and has some width even if they are all the same. */
export function paddedDomain(type: ScaleType, values: readonly number[], room = 0.06): Domain {
  if (type === 'log') {
    const [low, high] = paddedDomain('linear', values.filter((value) => value > 0).map(Math.log10), room);
    const widening = Math.max(0, 0.3 - (high - low)) / 2;
    return [10 ** (low - widening), 10 ** (high + widening)];
  }
  if (values.length === 0) return [0, 1];
  const [low, high] = extent(values);
  const isFlat = high - low <= 1e-12 * Math.abs(high);
  const padding = isFlat ? Math.abs(high) / 20 || 1 : (high - low) * room;
  return [low - padding, high + padding];
}

/** At most `count` round values in the domain. */
function ticksOf(type: ScaleType, domain: Domain, count: number): number[] {
  return type === 'log' && domain[1] / domain[0] > 6 ? logTicks(domain, count) : linearTicks(domain, count);
}

function linearTicks([low, high]: Domain, count: number): number[] {
  const power = 10 ** Math.floor(Math.log10((high - low) / count));
  const step = power * ([1, 2, 5].find((factor) => (high - low) / (factor * power) < count) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) =>
    Number(((first + index) * step).toPrecision(14)),
  );
}

function logTicks([low, high]: Domain, count: number): number[] {
  const first = Math.floor(Math.log10(low));
  const exponents = Array.from({ length: Math.ceil(Math.log10(high)) - first + 1 }, (_, index) => first + index);
  const within = (mantissas: number[], stride: number): number[] =>
    exponents
      .filter((exponent) => exponent % stride === 0)
      .flatMap((exponent) => mantissas.map((mantissa) => Number(`${mantissa}e${exponent}`)))
      .filter((tick) => low <= tick && tick <= high);
  const subdivided = [within([1, 2, 5], 1), within([1, 3], 1)].find((ticks) => ticks.length <= count);
  return subdivided ?? within([1], Math.ceil(within([1], 1).length / count));
}

/** Writes all the ticks of an axis in one notation and, if they are evenly spaced, to the same place. */
export function tickFormatter(type: ScaleType, ticks: readonly number[]): (tick: number) => string {
  const [smallest, largest] = extent(ticks.filter((tick) => tick !== 0).map(Math.abs));
  const write = (tick: number, decimals?: number): string =>
    smallest >= 1e-3 && largest < 1e6
      ? tick.toLocaleString('en-US', { minimumFractionDigits: decimals, maximumFractionDigits: decimals ?? 17 })
      : tick.toExponential(decimals).replace('e+', 'e');
  const decimalsIn = (tick: number): number => /\.(\d+)/.exec(write(tick))?.[1].length ?? 0;
  const decimals = type === 'linear' ? Math.max(0, ...ticks.map(decimalsIn)) : undefined;
  return (tick) => (tick === 0 ? '0' : write(tick, decimals));
}

export interface Scale {
  label: string;
  type: ScaleType;
  domain: Domain;
  ticks: number[];
  tickFormat: (tick: number) => string;
}

export function scaleOver(type: ScaleType, domain: Domain, label: string, tickCount = 7): Scale {
  const ticks = ticksOf(type, domain, tickCount);
  return { type, domain, ticks, tickFormat: tickFormatter(type, ticks), label };
}

export function scaleFor(type: ScaleType, values: readonly number[], label: string, tickCount?: number): Scale {
  return scaleOver(type, paddedDomain(type, values), label, tickCount);
}

/** Has its ticks at the swept values themselves if they are few, short and well apart. */
export function sweptScale(values: readonly number[], label: string, tickCount: number): Scale {
  const type = sweptScaleType(values);
  const scale = scaleFor(type, values, label, tickCount);
  if (values.length > tickCount || values.some((value) => value !== Number(value.toPrecision(3)))) return scale;
  const ticks = values.toSorted((a, b) => a - b);
  const places = type === 'log' ? ticks.map(Math.log) : ticks;
  const leastGap = (places[places.length - 1] - places[0]) / (1.5 * tickCount);
  const areApart = places.slice(1).every((place, index) => place - places[index] >= leastGap);
  return areApart ? { ...scale, ticks, tickFormat: tickFormatter(type, ticks) } : scale;
}

/** A linear scale of counts or indices. */
export function wholeScale(values: readonly number[], label: string): Scale {
  const scale = scaleFor('linear', values, label);
  const ticks = scale.ticks.filter(Number.isInteger);
  return { ...scale, ticks, tickFormat: tickFormatter('linear', ticks) };
}

export function inPercent(scale: Scale): Scale {
  const percent = (tick: number): number => Number((tick * 100).toPrecision(12));
  const format = tickFormatter(scale.type, scale.ticks.map(percent));
  return { ...scale, tickFormat: (tick) => `${format(percent(tick))}%` };
}
