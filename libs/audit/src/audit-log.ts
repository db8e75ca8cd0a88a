import { Injectable, Module } from '@nestjs/common';
import { Clock } from '#libs/clock';
import type { Database } from '#libs/store';
import { AuditIntegrity } from './audit-integrity.js';
import { AuditReview } from './audit-review.js';
import { type AuditEvent, canonicalJson, FIRST_PREVIOUS_HASH, hashOf } from './entry.js';

const APPEND_LOCK = 72_707_370;

@Injectable()
export class AuditLog {
  constructor(private readonly clock: Clock) {}

  /**
   * Appends within the transaction of the change. Every other append then waits for its commit,
   * so call this after the slow work and after taking row locks.
   */
  async append(tx: Database, events: AuditEvent | AuditEvent[]): Promise<void> {
    const batch = [events].flat();
    if (batch.length === 0) return;
    await tx.$executeRaw`SELECT pg_advisory_xact_lock(${APPEND_LOCK})`;
    const head = await tx.auditEntry.findFirst({
      orderBy: { seq: 'desc' },
      select: { seq: true, hash: true },
    });

    const at = this.clock.now();
    let seq = Number(head?.seq ?? 0);
    let hash = head?.hash ?? FIRST_PREVIOUS_HASH;
    const rows = batch.map(({ actor, kind, group = null, message, data }) => {
      seq += 1;
      const entry = canonicalJson({ seq, at, actor, kind, group, message, data, previousHash: hash });
      hash = hashOf(entry);
      return { seq, at, actor, kind, groupName: group, entry, hash };
    });
    await tx.auditEntry.createMany({ data: rows });
  }
}

const services = [AuditIntegrity, AuditLog, AuditReview];

@Module({ providers: services, exports: services })
export class AuditModule {}
