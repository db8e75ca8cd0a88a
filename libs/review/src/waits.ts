// Splits the time that one advisory waited into its causes, from the group's audit entries.
import type { AuditEntry } from '#libs/audit';
import { DAY_MS, HOUR_MS } from '#libs/clock';
import { amount, instant } from '#libs/phrases';
import type { DecisionData } from './decision-data.js';
import type { Wait, WaitCause } from './story-schemas.js';

export interface Life {
  names: string[];
  releasedAt: string;
  detectedAt: string;
  /** When it was resolved, or now. */
  endedAt: string;
}

type Cause = Pick<Wait, 'cause' | 'reason' | 'seq'>;

export const WAIT_PHRASES: Record<WaitCause, string> = {
  'unknown-to-group': 'before the group knew of it',
  policy: 'while no cycle was due',
  soak: 'soaking',
  window: 'for a maintenance window',
  freeze: 'in a freeze',
  pause: 'while the group was paused',
  hold: 'after a cycle that did not succeed',
  'other-cycle': 'behind a cycle whose list was already fixed',
  exclusion: 'excluded',
  approval: 'for approval',
  queue: "for its cycle's turn",
  person: 'for a person to patch and report',
  run: 'in the patch run',
};

const HELD: Record<NonNullable<DecisionData['heldBy']>, [WaitCause, string]> = {
  window: ['window', 'A cycle was due, but no maintenance window was open.'],
  freeze: ['freeze', 'A cycle was due, but a freeze was in force.'],
  pause: ['pause', 'The group was paused.'],
  hold: ['hold', 'The group was held back after a cycle that did not succeed.'],
  'open-cycle': ['other-cycle', 'Another cycle was open, and its list was already fixed.'],
};

const CYCLE_STAGES: Partial<Record<string, WaitCause>> = {
  'cycle.approved': 'queue',
  'cycle.waiting': 'person',
  'cycle.started': 'run',
};
const CYCLE_ENDINGS = /^cycle\.(succeeded|partial|failed|interrupted|cancelled|rejected)$/;

/** `entries` are in order, and start with any exclusion that was in force when the group first saw it. */
export function explainWaits(life: Life, entries: AuditEntry[]): Wait[] {
  const { releasedAt, detectedAt, endedAt } = life;
  const waits: Wait[] = [];
  const spend = (until: string, cause: Cause): void => {
    const last = waits.at(-1);
    const from = last?.to ?? (releasedAt < detectedAt ? releasedAt : detectedAt);
    const to = until < endedAt ? until : endedAt;
    if (to <= from) return;
    const start = last?.cause === cause.cause ? (waits.pop()?.from ?? from) : from;
    waits.push({ ...cause, from: start, to, days: (Date.parse(to) - Date.parse(start)) / DAY_MS });
  };

  const reason =
    'The feed had not delivered it, no host had reported the package, or the group did not exist yet.';
  spend(detectedAt, { cause: 'unknown-to-group', reason, seq: null });
  const standing = new Standing(life);
  for (const entry of entries) {
    spend(entry.at, standing.cause());
    standing.take(entry);
  }
  spend(endedAt, standing.cause());
  return waits;
}

/** What keeps the advisory waiting, as of the last entry taken. */
class Standing {
  private decided: Cause = { cause: 'policy', reason: 'No cycle was due.', seq: null };
  private excluded: Cause | null = null;
  private inCycle: (Cause & { id: unknown }) | null = null;

  constructor(private readonly life: Life) {}

  cause(): Cause {
    const { cause, reason, seq } = this.inCycle ?? this.excluded ?? this.decided;
    return { cause, reason, seq };
  }

  take(entry: AuditEntry): void {
    const { kind, data, message: reason, seq } = entry;
    const isNamed = [data.advisory, data.advisories]
      .flat()
      .some((id) => this.life.names.includes(id as string));
    if (kind === 'decision.fire') {
      if (data.dryRun) return;
      const cause = data.state === 'proposed' ? 'approval' : 'queue';
      if (isNamed) this.inCycle = { id: data.cycleId, cause, reason, seq };
      else this.decided = causeOf({ ...entry, data: { ...data, heldBy: 'open-cycle' } }, this.life);
    } else if (kind.startsWith('decision.')) {
      this.decided = causeOf(entry, this.life);
    } else if (kind.startsWith('exclusion.') && isNamed) {
      this.excluded = kind === 'exclusion.added' ? { cause: 'exclusion', reason, seq } : null;
    } else if (this.inCycle && data.cycleId === this.inCycle.id) {
      const cause = CYCLE_STAGES[kind];
      if (cause) this.inCycle = { id: data.cycleId, cause, reason, seq };
      if (CYCLE_ENDINGS.test(kind)) {
        this.decided = { cause: kind === 'cycle.succeeded' ? 'run' : 'hold', reason, seq };
        this.inCycle = null;
      }
    }
  }
}

function causeOf({ seq, at, data }: AuditEntry, { releasedAt }: Life): Cause {
  const { heldBy, soakingCount, soakHours, cumulativeSeverity, thresholds, plannedAt } = data as DecisionData;
  if (soakingCount > 0 && Date.parse(at) < Date.parse(releasedAt) + soakHours * HOUR_MS) {
    return { cause: 'soak', reason: `The group lets a new patch soak for ${amount(soakHours)} hours.`, seq };
  }
  if (heldBy) return { cause: HELD[heldBy][0], reason: HELD[heldBy][1], seq };
  const limit =
    typeof thresholds.severity === 'number' ? `, against a threshold of ${amount(thresholds.severity)}` : '';
  const date = plannedAt ? `, and the planned date was ${instant(plannedAt)}` : '';
  const reason = `No cycle was due: the cumulative severity came to ${amount(cumulativeSeverity)}${limit}${date}.`;
  return { cause: 'policy', reason, seq };
}
