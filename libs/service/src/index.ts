export { connect, ServiceError, type ServiceUrls } from './connect';
export { Log } from './log';
export { isLoopback } from './loopback';
export { diagnose, DISK_FULL, isUnreachable, type Outage, type Service } from './outages';
export { describeError, Secrets } from './secrets';
export { LEAST_MB_PER_CORE } from './allotment';
export { drainSeconds, runMemory, workerMemory, type CloseOptions, type MemoryLimit } from './settings';
export { Repeater, waitAtMost } from './timing';
