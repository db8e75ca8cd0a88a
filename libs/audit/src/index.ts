export { AuditIntegrity, type Integrity, integritySchema } from './audit-integrity.js';
export { AuditLog, AuditModule } from './audit-log.js';
export {
  type AuditQuery,
  auditQuerySchema,
  AuditReview,
  type ExportQuery,
  exportQuerySchema,
} from './audit-review.js';
export { type Checkpoint, checkpointSchema, publicKeyOf } from './checkpoint.js';
export { CheckpointSigner } from './checkpoint-signer.js';
export { CheckpointsModule } from './checkpoints.module.js';
export {
  type AuditEntry,
  auditEntrySchema,
  type AuditEvent,
  canonicalJson,
  hashOf,
  SYSTEM,
} from './entry.js';
export { readCheckpoints, readPublicKeys } from './held-checkpoints.js';
export { type Verification, verificationSchema, verifyExport } from './log-check.js';
