// What keeps a cycle from opening, or an open one from going on.
import { type Binding, type Freeze, type Gate, gateAt } from '#libs/calendar';
import { dateOrNull } from '#libs/clock';
import { instant } from '#libs/phrases';
import type { CycleRow } from '#libs/store';
import type { Standing } from './assessment.js';
import type { Group, Hold, Pause } from './group.js';
import type { Settings } from './settings.js';

/** Why no automatic cycle may open now, whatever the policy says. */
export type Blocker =
  { kind: 'open-cycle'; cycle: CycleRow } | { kind: 'pause'; pause: Pause } | { kind: 'hold'; hold: Hold };

export const ENDINGS: Record<Hold['kind'] | 'succeeded', string> = {
  succeeded: 'succeeded',
  failed: 'failed',
  partial: 'succeeded only in part',
  interrupted: 'was interrupted',
  cancelled: 'was cancelled',
  rejected: 'was rejected',
};

/** As opposed to a success, or a person's decision. */
export function isFailure(ending: keyof typeof ENDINGS): boolean {
  return ending === 'failed' || ending === 'partial' || ending === 'interrupted';
}

export function isInForce({ until }: Pause | Hold, now: Date): boolean {
  return until === null || new Date(until) > now;
}

export function blockerOf({ id, pause, hold }: Group, openCycles: CycleRow[], now: Date): Blocker | null {
  const cycle = openCycles.find(({ groupId }) => groupId === id);
  if (cycle) return { kind: 'open-cycle', cycle };
  if (pause && isInForce(pause, now)) return { kind: 'pause', pause };
  if (hold && isInForce(hold, now)) return { kind: 'hold', hold };
  return null;
}

export function heldUntil({ blocker, decision, group, now }: Standing): Date | null {
  if (blocker?.kind === 'pause') return dateOrNull(blocker.pause.until);
  if (blocker?.kind === 'hold') return dateOrNull(blocker.hold.until);
  if (blocker)
    return blocker.cycle.state === 'queued' ? (whyQueued(blocker.cycle, group, now)?.until ?? null) : null;
  return decision.action === 'wait' ? dateOrNull(decision.heldBy?.opensAt) : null;
}

/** Only the announced date is planned. A deadline, like a person's request, breaks into the plan. */
export function needsApproval({ approval }: Settings, trigger: string): boolean {
  return approval.mode === 'always' || (approval.mode === 'unplanned' && trigger !== 'time');
}

export interface Wait {
  cause: 'pause' | 'time' | 'calendar';
  reason: string;
  until: Date | null;
}

/** Why a queued cycle may not take its next step now. Asked again before every batch. */
export function whyQueued(
  cycle: CycleRow,
  { pause, settings }: Pick<Group, 'pause' | 'settings'>,
  now: Date,
): Wait | null {
  // A person's request overrides a pause that was there before it, but not one that came after.
  const isPaused =
    pause && isInForce(pause, now) && (cycle.trigger !== 'manual' || new Date(pause.at) > cycle.createdAt);
  if (isPaused && !cycle.isChecking)
    return { cause: 'pause', reason: 'the group is paused', until: dateOrNull(pause.until) };
  if (cycle.notBefore && cycle.notBefore > now) {
    const reason = cycle.startedAt ? 'it waits after a batch' : 'its time has not come';
    return { cause: 'time', reason, until: cycle.notBefore };
  }
  const overridden = cycle.overriddenFreezes as Freeze[];
  const freezes = settings.freezes.filter(
    ({ from, until }) => !overridden.some((one) => one.from === from && one.until === until),
  );
  // A health check changes nothing, so it needs no window.
  const gate = gateAt(
    { ...settings, freezes },
    cycle.isChecking ? 'none' : (cycle.binding as Binding),
    now.getTime(),
  );
  return gate.isOpen ? null : { cause: 'calendar', reason: whyClosed(gate), until: dateOrNull(gate.opensAt) };
}

export function whyClosed({ freeze }: Extract<Gate, { isOpen: false }>): string {
  if (!freeze) return 'no maintenance window is open';
  return `a freeze${freeze.reason ? ` (${freeze.reason})` : ''} lasts until ${instant(freeze.until)}`;
}
