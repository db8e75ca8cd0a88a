// Makes a recorded decision again, from its entry alone.
import { z } from 'zod';
import { type AuditEntry, SYSTEM } from '#libs/audit';
import { rule, type Ruling } from '#libs/calendar';
import { DAY_MS } from '#libs/clock';
import { invalidInput, messageOf } from '#libs/errors';
import { totalSeverity } from '#libs/patches';
import { amount } from '#libs/phrases';
import type { Thresholds } from '#libs/policy';
import { isPaperKind, modelOf, paperPlan, thresholdsAt } from '#libs/strategy';
import { type DecisionData, decisionDataSchema } from './decision-data.js';

export const recomputedSchema = z
  .object({ agrees: z.boolean(), explanation: z.string() })
  .meta({ id: 'Recomputed' });
export type Recomputed = z.infer<typeof recomputedSchema>;

// Leaves a later solver room to round differently.
const TOLERANCE = 1e-6;
const MAX_REMEMBERED = 10_000;
const BLOCKERS: Partial<Record<string, string>> = {
  'open-cycle': 'a cycle was already open',
  pause: 'the group was paused',
  hold: 'the group was held after its last cycle',
};

/** A group's inputs seldom change from one decision to the next, and a solve takes a millisecond. */
const solved = new Map<string, Thresholds>();

export function recompute(entry: AuditEntry): Recomputed | null {
  if (!entry.kind.startsWith('decision.')) return null;
  const result = decisionDataSchema.safeParse(entry.data);
  if (!result.success) return { agrees: false, explanation: `${invalidInput(result.error.issues).message}.` };
  try {
    const fault = faultInNumbers(result.data);
    return fault ? { agrees: false, explanation: fault } : judge(entry, result.data, ruleOn(result.data));
  } catch (error) {
    return { agrees: false, explanation: `${messageOf(error)}.` };
  }
}

function faultInNumbers(data: DecisionData): string | null {
  const { decidedAt, clockStartedAt, severities } = data;
  const thresholds = thresholdsFor(data);
  const pairs: [string, number | null | undefined, number | null | undefined][] = [
    [
      'elapsed days',
      data.elapsedDays,
      Math.max(0, Date.parse(decidedAt) - Date.parse(clockStartedAt)) / DAY_MS,
    ],
    ...(['count', 'days', 'severity', 'single'] as const).map((name): (typeof pairs)[number] => [
      `${name} threshold`,
      data.thresholds[name],
      thresholds[name],
    ]),
  ];
  if (severities) {
    pairs.push(
      ['pending count', data.pendingCount, severities.length],
      [
        'cumulative severity',
        data.cumulativeSeverity,
        totalSeverity(severities.map((severity) => ({ severity }))),
      ],
    );
  }
  const [name, recorded, found] = pairs.find(([, one, other]) => !isClose(one ?? null, other ?? null)) ?? [];
  const shown = (value?: number | null): string => (typeof value === 'number' ? amount(value) : 'none');
  return name ? `It gives the ${name} as ${shown(recorded)}, but the inputs give ${shown(found)}.` : null;
}

function isClose(one: number | null, other: number | null): boolean {
  if (one === null || other === null) return one === other;
  return Math.abs(one - other) <= TOLERANCE * Math.max(Math.abs(one), Math.abs(other));
}

function thresholdsFor({ policy, costs, estimates, course, decidedAt }: DecisionData): Thresholds {
  if (!isPaperKind(policy.kind)) return course ? thresholdsAt(course, Date.parse(decidedAt)) : {};
  const key = JSON.stringify([policy, costs, estimates]);
  const model = modelOf({ costs, estimates });
  const thresholds = solved.get(key) ?? paperPlan(policy.kind, model, policy.thresholds).thresholds;
  if (solved.size >= MAX_REMEMBERED) solved.clear();
  solved.set(key, thresholds);
  return thresholds;
}

function ruleOn(data: DecisionData): Ruling {
  const { decidedAt, plannedAt, deadline, windows, freezes, outsideWindow, deadlineLeadMs } = data;
  const timeOf = (time: string | null): number | null => (time === null ? null : Date.parse(time));
  return rule(
    { ...data, now: Date.parse(decidedAt), plannedAt: timeOf(plannedAt) },
    { calendar: { windows, freezes }, outsideWindow, deadline: timeOf(deadline), leadMs: deadlineLeadMs },
  );
}

function judge({ kind, actor }: AuditEntry, data: DecisionData, ruling: Ruling): Recomputed {
  const finding = `From the recorded inputs the policy says: ${ruling.action === 'fire' ? `run a ${ruling.trigger} cycle` : ruling.action}.`;
  const verdict = (agrees: boolean, more = ''): Recomputed => ({
    agrees,
    explanation: `${finding} ${more}`.trim(),
  });
  const blocker = BLOCKERS[data.heldBy ?? ''];

  if (kind === 'decision.skip') return verdict(ruling.action === 'skip' && !blocker);
  if (kind !== 'decision.fire') {
    return blocker ? verdict(true, `No cycle could open: ${blocker}.`) : verdict(ruling.action === 'wait');
  }
  if (actor !== SYSTEM.controller) return verdict(data.trigger === 'manual', `${actor} asked for the cycle.`);
  if (blocker) return verdict(false, `No cycle could open: ${blocker}.`);
  if (ruling.action === 'fire' && ruling.trigger === data.trigger) return verdict(true);
  if (data.rerunDue) return verdict(true, 'An earlier cycle had to run again.');
  const isAhead =
    ruling.action === 'wait' &&
    ruling.next === data.trigger &&
    ruling.until === Date.parse(data.notBefore ?? '');
  return verdict(isAhead, isAhead ? 'The coming cycle was put up early, for approval.' : '');
}
