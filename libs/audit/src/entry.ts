import { createHash } from 'node:crypto';
import canonicalize from 'canonicalize';
import { z } from 'zod';
import { timeSchema } from '#libs/fields';

export const AUDIT_KINDS = [
  'advisory.revised',
  'advisory.withdrawn',
  'cycle.approved',
  'cycle.cancel-requested',
  'cycle.cancelled',
  'cycle.failed',
  'cycle.interrupted',
  'cycle.not-fixed',
  'cycle.partial',
  'cycle.rejected',
  'cycle.started',
  'cycle.step-ended',
  'cycle.step-started',
  'cycle.succeeded',
  'cycle.verified',
  'cycle.waiting',
  'decision.fire',
  'decision.hold',
  'decision.skip',
  'decision.wait',
  'exclusion.added',
  'exclusion.expired',
  'exclusion.removed',
  'feed.created',
  'feed.deleted',
  'feed.failed',
  'feed.incomplete',
  'feed.rejections-dismissed',
  'feed.synced',
  'feed.updated',
  'group.created',
  'group.deleted',
  'group.paused',
  'group.replanned',
  'group.resumed',
  'group.updated',
  'host.removed',
  'host.reported',
  'installation.restored',
  'notification.failed',
  'session.blocked',
  'session.started',
  'retention.outputs-removed',
  'retention.revisions-removed',
  'token.created',
  'token.revoked',
] as const;

/** Actors that are not people. A token's name cannot hold a colon, so none can pass for these. */
export const SYSTEM = {
  api: 'system:api',
  controller: 'system:controller',
  ingest: 'system:ingest',
  restore: 'system:restore',
  startup: 'system:startup',
  worker: 'system:worker',
} as const;

export interface AuditEvent {
  actor: string;
  kind: (typeof AUDIT_KINDS)[number];
  group?: string;
  /** One or more plain sentences. */
  message: string;
  data: object;
}

export const auditEntrySchema = z
  .object({
    seq: z.int(),
    at: timeSchema,
    actor: z.string(),
    kind: z.string(),
    group: z.string().nullable(),
    message: z.string(),
    data: z.record(z.string(), z.unknown()),
    previousHash: z.string(),
    hash: z.string().describe('SHA-256 of the RFC 8785 form of all the other fields.'),
  })
  .meta({ id: 'AuditEntry' });
export type AuditEntry = z.infer<typeof auditEntrySchema>;

export const FIRST_PREVIOUS_HASH = '0'.repeat(64);

export function canonicalJson(value: object): string {
  // The round trip drops what JSON cannot hold, exactly as a reader of the export will see it.
  return canonicalize(JSON.parse(JSON.stringify(value))) ?? '';
}

export function hashOf(canonical: string): string {
  return createHash('sha256').update(canonical).digest('hex');
}
