// Elementary functions for set-up code. Compiled into WebAssembly, they give the same bits on every machine.
import { both, firstLane } from './lanes/arithmetic';
import { cdf, quantile } from './lanes/gaussian';

export function expScalar(x: f64): f64 {
  return Math.exp(x);
}

export function expm1Scalar(x: f64): f64 {
  return Math.expm1(x);
}

export function logScalar(x: f64): f64 {
  return Math.log(x);
}

export function log1pScalar(x: f64): f64 {
  return Math.log1p(x);
}

export function sinScalar(x: f64): f64 {
  return Math.sin(x);
}

export function cosScalar(x: f64): f64 {
  return Math.cos(x);
}

export function powScalar(base: f64, exponent: f64): f64 {
  return Math.pow(base, exponent);
}

export function atan2Scalar(y: f64, x: f64): f64 {
  return Math.atan2(y, x);
}

export function normalCdfScalar(x: f64): f64 {
  return firstLane(cdf(both(x)));
}

export function normalQuantileScalar(probability: f64): f64 {
  return firstLane(quantile(both(probability)));
}
