// xoshiro256++ (Blackman and Vigna) on two lanes, and Marsaglia and Tsang's ziggurat on top of it.
// A stream is twelve words: the four two-lane words of the main generator, then a spare generator for single draws.
import { Column, PAIR, below, both, bytes, firstLane, get, mul, read, set, sub, write } from './lanes/arithmetic';
import { cdf } from './lanes/gaussian';

const STREAM_WORDS = 12;
const SPARE: usize = 64;

/** Fills the stream by SplitMix64, so that neighbouring seeds give unrelated streams. */
export function seedStream(stream: Column, seed: f64): void {
  let counter = scramble(seed as u64);
  for (let word = 0; word < STREAM_WORDS; word++) {
    counter += 0x9e3779b97f4a7c15;
    store<u64>(stream + bytes(word), scramble(counter));
  }
}

function scramble(word: u64): u64 {
  word = (word ^ (word >> 30)) * 0xbf58476d1ce4e5b9;
  word = (word ^ (word >> 27)) * 0x94d049bb133111eb;
  return word ^ (word >> 31);
}

function spareBits(stream: Column): u64 {
  const a = load<u64>(stream, SPARE);
  const b = load<u64>(stream, SPARE + 8);
  const c = load<u64>(stream, SPARE + 16) ^ a;
  const d = load<u64>(stream, SPARE + 24);
  store<u64>(stream, a ^ d ^ b, SPARE);
  store<u64>(stream, b ^ c, SPARE + 8);
  store<u64>(stream, c ^ (b << 17), SPARE + 16);
  store<u64>(stream, rotl<u64>(d ^ b, 45), SPARE + 24);
  return rotl<u64>(a + d, 23) + a;
}

/** Strictly between 0 and 1. */
export function drawUniform(stream: Column): f64 {
  return (((spareBits(stream) >> 12) as f64) + 0.5) * f64.EPSILON;
}

export function drawUniforms(count: i32, stream: Column, out: Column): void {
  for (let i = 0; i < count; i++) set(out, i, drawUniform(stream));
}

const LAYERS = 1024;
const TAIL_START: f64 = 4.0388498461095045;
/** The right edge of each layer, widest first. A layer's draws below the next edge lie wholly under the bell. */
const EDGES = memory.data((LAYERS + 1) * 8, 16);
const HEIGHTS = memory.data((LAYERS + 1) * 8, 16);

function bell(x: f64): f64 {
  return Math.exp(-0.5 * x * x);
}

function buildZiggurat(): void {
  const area = TAIL_START * bell(TAIL_START) + Math.sqrt(2 * Math.PI) * firstLane(cdf(both(-TAIL_START)));
  set(EDGES, 0, area / bell(TAIL_START));
  set(EDGES, 1, TAIL_START);
  for (let layer = 2; layer < LAYERS; layer++) {
    const previous = get(EDGES, layer - 1);
    set(EDGES, layer, Math.sqrt(-2 * Math.log(area / previous + bell(previous))));
  }
  for (let layer = 0; layer <= LAYERS; layer++) set(HEIGHTS, layer, bell(get(EDGES, layer)));
}
buildZiggurat();

function drawTail(stream: Column): f64 {
  let excess: f64;
  do {
    excess = -Math.log(drawUniform(stream)) / TAIL_START;
  } while (-2 * Math.log(drawUniform(stream)) <= excess * excess);
  return TAIL_START + excess;
}

/** The whole ziggurat for one draw, going on with spare bits if it is rejected. */
function normalFrom(bits: u64, stream: Column): f64 {
  while (true) {
    const layer = (bits as i32) & (LAYERS - 1);
    const x = (reinterpret<f64>((bits >> 12) | 0x4000000000000000) - 3) * get(EDGES, layer);
    if (abs(x) < get(EDGES, layer + 1)) return x;
    if (layer === 0) return copysign(drawTail(stream), x);
    const floor = get(HEIGHTS, layer);
    if (floor + drawUniform(stream) * (get(HEIGHTS, layer + 1) - floor) < bell(x)) return x;
    bits = spareBits(stream);
  }
}

function rotate(x: v128, by: i32): v128 {
  return v128.or(i64x2.shl(x, by), i64x2.shr_u(x, 64 - by));
}

const CHUNK = 1024;
/** Pairs that missed the fast test: their bits, then their address. */
const DEFERRED = memory.data((CHUNK / 2) * 32, 16);

/** The fast test alone. With no call in the loop, the generator stays in registers. Returns the end of DEFERRED. */
function drawCandidates(stream: Column, start: usize, end: usize): usize {
  let a = read(stream);
  let b = read(stream + PAIR);
  let c = read(stream + 2 * PAIR);
  let d = read(stream + 3 * PAIR);
  let deferred = DEFERRED;
  let out = start;
  do {
    const bits = i64x2.add(rotate(i64x2.add(a, d), 23), a);
    const shifted = i64x2.shl(b, 17);
    c = v128.xor(c, a);
    d = v128.xor(d, b);
    b = v128.xor(b, c);
    a = v128.xor(a, d);
    c = v128.xor(c, shifted);
    d = rotate(d, 45);

    const first = v128.load((i32x4.extract_lane(bits, 0) & (LAYERS - 1)) << 3, EDGES);
    const second = v128.load((i32x4.extract_lane(bits, 2) & (LAYERS - 1)) << 3, EDGES);
    const signed = sub(v128.or(i64x2.shr_u(bits, 12), both(2)), both(3));
    const x = mul(signed, v128.shuffle<f64>(first, second, 0, 2));
    write(out, x);
    if (i64x2.bitmask(below(f64x2.abs(x), v128.shuffle<f64>(first, second, 1, 3))) !== 3) {
      write(deferred, bits);
      store<usize>(deferred, out, PAIR);
      deferred += 32;
    }
  } while ((out += PAIR) < end);
  write(stream, a);
  write(stream + PAIR, b);
  write(stream + 2 * PAIR, c);
  write(stream + 3 * PAIR, d);
  return deferred;
}

export function drawNormals(count: i32, stream: Column, out: Column): void {
  const end = out + bytes(count);
  for (let start = out; start < end; start += bytes(CHUNK)) {
    const deferredEnd = drawCandidates(stream, start, min(end, start + bytes(CHUNK)));
    for (let deferred = DEFERRED; deferred < deferredEnd; deferred += 32) {
      const pair = load<usize>(deferred, PAIR);
      set(pair, 0, normalFrom(load<u64>(deferred), stream));
      set(pair, 1, normalFrom(load<u64>(deferred, 8), stream));
    }
  }
}
