export { isConnectionFault, isUniqueViolation } from './database-errors.js';
export { CycleState, Prisma } from './generated/client.js';
export type {
  Advisory as AdvisoryRow,
  AuditEntry as AuditRow,
  Cycle as CycleRow,
  CycleHost as CycleHostRow,
  CycleStep as CycleStepRow,
  PatchRecord as PatchRecordRow,
  Notification as NotificationRow,
  Exclusion as ExclusionRow,
  Feed as FeedRow,
  Group as GroupRow,
  Host as HostRow,
  Token as TokenRow,
} from './generated/client.js';
export {
  appliedMigrations,
  applyMigrations,
  lockMigrations,
  type Migration,
  missingMigrations,
  shippedMigrations,
} from './migrate.js';
export { openPool } from './pool.js';
export { asJson, type BulkLoad, type Database, Store } from './store.js';
