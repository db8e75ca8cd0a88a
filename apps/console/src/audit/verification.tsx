import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { counted } from '#libs/phrases';
import { api } from '../api/client';
import { useAction, useRead } from '../api/hooks';
import type { Answer } from '../api/types';
import { moment } from '../ui/format';
import { Card, Facts } from '../ui/page';
import { Failure, Loaded, Notice } from '../ui/states';

type Integrity = Answer<'getAuditVerification'>;

export function Verification(): ReactNode {
  const query = useRead(['verification'], () => api.GET('/api/v1/audit/verification'));
  const check = useAction(() =>
    api.GET('/api/v1/audit/verify', { params: { query: { recompute: 'true' } } }),
  );
  return (
    <Card
      title="Verification"
      isBehind={check.isPending}
      actions={
        <button
          type="button"
          className="small"
          aria-disabled={check.isPending}
          onClick={() => check.isPending || check.mutate()}
        >
          {check.isPending ? 'Verifying…' : 'Verify now'}
        </button>
      }
    >
      <Failure error={check.error} />
      <Loaded query={query}>
        {(integrity) => (
          <>
            <div aria-live="polite">
              <LastCheck integrity={integrity} />
            </div>
            {integrity.signingFault && <Notice tone="bad">{integrity.signingFault}</Notice>}
            <Signing integrity={integrity} />
          </>
        )}
      </Loaded>
    </Card>
  );
}

function entries(count: number): string {
  return counted(count, 'entry', 'entries');
}

function LastCheck({ integrity: { lastCheck, entries: total } }: { integrity: Integrity }): ReactNode {
  if (!lastCheck)
    return (
      <Notice tone="plain">The log holds {entries(total)}, and has not been checked in full yet.</Notice>
    );
  const { firstBad, recomputed, at } = lastCheck;
  if (!lastCheck.valid) {
    return (
      <Notice tone="bad">
        <strong>The log does not verify.</strong>{' '}
        {firstBad && (
          <>
            <Link to={`/audit/${firstBad.seq}`}>Entry {firstBad.seq}</Link>: {firstBad.reason}
          </>
        )}{' '}
        (Checked on {moment(at)}.)
      </Notice>
    );
  }
  return (
    <Notice tone="good">
      <strong>The log verified</strong> on {moment(at)}: {entries(lastCheck.entries)} in an unbroken chain
      {recomputed !== null && `, with ${counted(recomputed, 'decision')} made again from the recorded inputs`}
      .{total > lastCheck.entries && ` Added since: ${entries(total - lastCheck.entries)}.`}
    </Notice>
  );
}

function Signing({
  integrity: { checkpoint, unsignedEntries, keyFingerprint },
}: {
  integrity: Integrity;
}): ReactNode {
  if (!checkpoint) return <p className="muted">No checkpoint has been signed yet.</p>;
  return (
    <details>
      <summary>
        Checkpoint {checkpoint.number} signs {entries(checkpoint.entries)}
        {unsignedEntries > 0 && `, all but the last ${unsignedEntries}`}
      </summary>
      <div className="stack">
        <Facts
          rows={{
            Signed: moment(checkpoint.at),
            'Last hash': <code>{checkpoint.headHash}</code>,
            'Key fingerprint': <code>{keyFingerprint}</code>,
          }}
        />
        <p>
          This is the server&apos;s word about itself. To check it independently, keep the{' '}
          <a download href="/api/v1/audit/public-key">
            public key
          </a>{' '}
          and the{' '}
          <a
            download="patchtide-checkpoint.json"
            href={`data:application/json,${encodeURIComponent(JSON.stringify(checkpoint))}`}
          >
            latest checkpoint
          </a>{' '}
          elsewhere, and run <code>patchtide audit verify</code> on a full export.
        </p>
      </div>
    </details>
  );
}
