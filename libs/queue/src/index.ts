export { Outbox, OutboxModule } from './outbox.js';
export { type Consumer, type Job, type NamedJob, Queues } from './queues.js';
export { askRedis } from './redis-facts.js';
