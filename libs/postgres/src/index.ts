export { isDiskFull, isOutage, isReadOnly, sqlState } from './failures';
export { poolConfig } from './pool';
export { schemaNamedIn } from './url';
