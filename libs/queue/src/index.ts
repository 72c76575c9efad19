export { BatchQueue, producerModule, type BatchJob } from './producer';
export { BatchConsumer, consumerModule, type BatchHandler } from './consumer';
export { isRedisFull } from './redis';
export { prepareTransport, transportOf, type QueueOptions, type Transport } from './transport';
