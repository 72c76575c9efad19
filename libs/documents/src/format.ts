// How figures read, in the terminal and in the dashboard alike.

type Maybe = number | null | undefined;

/** Stands for a figure that is undefined. */
export const MISSING = '–';

function decimalExponent(value: number, digits: number): number {
  return Number(value.toExponential(digits - 1).split('e')[1]);
}

function readsAsPlainDecimal(exponent: number): boolean {
  return exponent >= -3 && exponent <= 5;
}

function isFigure(value: Maybe): value is number {
  return typeof value === 'number' && Number.isFinite(value);
}

/** Rounded to significant digits: 0.0292, 1230, 4.10e-13. */
export function formatNumber(value: Maybe, digits = 3): string {
  if (!isFigure(value)) return MISSING;
  if (value === 0) return '0';
  const exponent = decimalExponent(value, digits);
  if (!readsAsPlainDecimal(exponent)) return value.toExponential(digits - 1).replace('e+', 'e');
  return Number(value.toPrecision(digits)).toFixed(Math.max(0, digits - 1 - exponent));
}

/** The error to two digits, and the mean to the same place: 0.02918 ± 0.00010, or (4.102 ± 0.056)e-13. */
export function formatEstimate(mean: Maybe, stdError: Maybe): string {
  if (!isFigure(mean)) return MISSING;
  if (!isFigure(stdError)) return formatNumber(mean, 4);
  if (stdError === 0) return `${formatParameter(mean)} ± 0`;

  const errorExponent = decimalExponent(stdError, 2);
  const exponent = Math.max(errorExponent, mean === 0 ? -Infinity : decimalExponent(mean, 17));
  // An error this small is rounding noise, and aligning the mean with it would print only more of that.
  if (exponent - errorExponent > 9) return `${formatNumber(mean, 10)} ± ${formatNumber(stdError, 2)}`;

  const shift = readsAsPlainDecimal(exponent) ? 0 : exponent;
  const decimals = Math.max(0, shift - errorExponent + 1);
  const pair = [mean, stdError].map((value) => (value / Number(`1e${shift}`)).toFixed(decimals)).join(' ± ');
  return shift === 0 ? pair : `(${pair})e${shift}`;
}

/** A true value, to five digits or more: as far as an estimate with this error is written. */
export function formatReference(value: Maybe, stdError: Maybe): string {
  if (!isFigure(value) || value === 0) return formatNumber(value);
  const exponent = decimalExponent(value, 17);
  const ofError = stdError ? exponent - decimalExponent(stdError, 2) + 2 : stdError === 0 ? 6 : 0;
  const ofUnits = readsAsPlainDecimal(exponent) ? exponent + 1 : 0;
  return formatNumber(value, Math.min(11, Math.max(5, ofError, ofUnits)));
}

/** A share as a percentage: 0.34%, 95%. */
export function formatPercent(share: Maybe, digits = 2): string {
  return isFigure(share) ? `${formatNumber(share * 100, digits)}%` : MISSING;
}

/** A whole number with its thousands marked: 1,250,000. */
export function formatCount(count: Maybe): string {
  return isFigure(count) ? String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',') : MISSING;
}

/** In powers of 1,000: 640 B, 12 kB, 3.4 MB, 250 GB. */
export function formatBytes(bytes: Maybe): string {
  if (!isFigure(bytes)) return MISSING;
  const rounded = Number(bytes.toPrecision(2));
  const power = Math.min(4, Math.max(0, Math.floor(decimalExponent(rounded, 2) / 3)));
  return `${rounded / Number(`1e${3 * power}`)} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

/** 42 µs, 9.1 ms, 12 s, 3 min 20 s, 2 h 5 min, 3 d 4 h. */
export function formatDuration(seconds: Maybe): string {
  if (!isFigure(seconds)) return MISSING;
  if (seconds <= 0) return '0 s';
  const rounded = Number(seconds.toPrecision(2));
  if (rounded < 1e-3) return `${formatNumber(rounded * 1e6, 2)} µs`;
  if (rounded < 1) return `${formatNumber(rounded * 1e3, 2)} ms`;
  if (rounded < 60) return `${formatNumber(rounded, 2)} s`;
  if (Math.round(seconds) < 3600) return inTwoUnits(seconds, 60, 'min', 's');
  if (Math.round(seconds / 60) < 48 * 60) return inTwoUnits(seconds / 60, 60, 'h', 'min');
  return inTwoUnits(seconds / 3600, 24, 'd', 'h');
}

function inTwoUnits(smallUnits: number, perLarge: number, large: string, small: string): string {
  const whole = Math.round(smallUnits);
  const rest = whole % perLarge;
  return `${formatCount((whole - rest) / perLarge)} ${large}${rest === 0 ? '' : ` ${rest} ${small}`}`;
}

/** A value from an experiment file, in short: 0.216, [90, 110], or a section as `subset samples=50000`. */
export function formatParameter(value: unknown): string {
  if (value === null || value === undefined) return MISSING;
  if (typeof value === 'number') return String(Number.isInteger(value) ? value : Number(value.toPrecision(6)));
  if (Array.isArray(value)) return `[${value.map(formatNested).join(', ')}]`;
  if (typeof value !== 'object') return String(value);
  const { type, ...fields } = value as Record<string, unknown>;
  const settings = Object.entries(fields).map(([name, field]) => `${name}=${formatNested(field)}`);
  return (type === undefined ? settings : [formatParameter(type), ...settings]).join(' ');
}

/** A mapping within a section or a list, such as a curve, needs braces to show where it ends. */
export function formatNested(value: unknown): string {
  const isMapping = typeof value === 'object' && value !== null && !Array.isArray(value);
  return isMapping ? `{${formatParameter(value)}}` : formatParameter(value);
}
