import type { Integrity } from '#libs/audit';
import { type Scrape, secondsBetween } from './scrape.js';

export function addAuditMetrics(scrape: Scrape, integrity: Integrity, now: Date): void {
  const { checkpoint, entries, unsignedEntries, signingFault, lastCheck } = integrity;
  scrape.counter('patchtide_audit_entries_total', 'The length of the audit log.', entries);
  scrape.gauge('patchtide_audit_unsigned_entries', 'Entries after the last checkpoint.', unsignedEntries);
  scrape.gauge(
    'patchtide_audit_checkpoint_age_seconds',
    'The time since the last checkpoint; infinite if there is none.',
    secondsBetween(checkpoint?.at, now) ?? Infinity,
  );
  scrape.gauge(
    'patchtide_audit_fault',
    'Whether the log failed its last check, or the controller refuses to sign it.',
    signingFault !== null || lastCheck?.valid === false,
  );
}
