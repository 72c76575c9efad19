export * from './chosen';
export * from './curves';
export * from './efficiency';
export * from './figure';
export * from './heat';
export * from './runs';
export { measuredScaleType, paddedDomain, type Domain, type ScaleType } from './scales';
export * from './svg';
export * from './sweep';
