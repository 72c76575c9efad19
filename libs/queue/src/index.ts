export { BatchQueue, producerModule, type BatchJob } from './producer';
export { BatchConsumer, consumerModule, type BatchHandler } from './consumer';
export { isRedisFull } from './redis';
export { prepareTransport, queueConnections, transportOf, type QueueOptions, type Transport } from './transport';
