import type { ReactNode } from 'react';
import type { GroupStatus } from '../api/types';
import { BandMark } from '../ui/badge';
import { DAY_MS, days, figure } from '../ui/format';
import { Meter } from '../ui/meter';
import { BANDS } from '../ui/words';

/** By the server's clock, which is the one that decides. */
export function nowOf({ clockStartedAt, elapsedDays }: GroupStatus): number {
  return Math.round(Date.parse(clockStartedAt) + elapsedDays * DAY_MS);
}

export function fromNow(status: GroupStatus, at: string): string {
  const ahead = (Date.parse(at) - nowOf(status)) / DAY_MS;
  if (Math.abs(ahead) * DAY_MS < 60_000) return 'now';
  return ahead > 0 ? `in ${days(ahead)}` : `${days(-ahead)} ago`;
}

type Standing = Pick<
  GroupStatus,
  'clockStartedAt' | 'elapsedDays' | 'nextPlannedAt' | 'cumulativeSeverity' | 'pendingCount' | 'thresholds'
>;

/** How near the group is to each trigger that its policy has. */
export function Progress({ status }: { status: Standing }): ReactNode {
  const { elapsedDays, nextPlannedAt, cumulativeSeverity, pendingCount } = status;
  const { severity, count } = status.thresholds;
  const plannedDays = nextPlannedAt
    ? (Date.parse(nextPlannedAt) - Date.parse(status.clockStartedAt)) / DAY_MS
    : null;
  return (
    <>
      {plannedDays !== null && (
        <Meter
          label="Time"
          kind="time"
          share={elapsedDays / plannedDays}
          text={`${figure(Math.round(elapsedDays * 10) / 10)} of ${days(plannedDays)}`}
        />
      )}
      {typeof severity === 'number' && (
        <Meter
          label="Severity"
          kind="severity"
          share={cumulativeSeverity / severity}
          text={`${figure(cumulativeSeverity)} of ${figure(severity)}`}
        />
      )}
      {typeof count === 'number' && (
        <Meter
          label="Patches"
          kind="severity"
          share={pendingCount / count}
          text={`${figure(pendingCount)} of ${figure(count)}`}
        />
      )}
    </>
  );
}

export function PendingBands({ status: { pendingByBand } }: { status: GroupStatus }): ReactNode {
  return (
    <div className="bands">
      {BANDS.filter((band) => pendingByBand[band]).map((band) => (
        <BandMark key={band} band={band} count={pendingByBand[band]} />
      ))}
    </div>
  );
}
