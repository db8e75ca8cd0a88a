import type { Ruling, Trigger } from '#libs/calendar';
import { DAY_MS } from '#libs/clock';
import { advisories, amount, duration, instant, withReason } from '#libs/phrases';
import type { CycleRow } from '#libs/store';
import { isPaperKind } from '#libs/strategy';
import type { Standing } from './assessment.js';
import { type Blocker, ENDINGS, whyClosed, whyQueued } from './blockers.js';
import type { Hold } from './group.js';
import { nextPlannedAt } from './planning.js';

/** What happens next and why, in plain sentences. */
export function explain(standing: Standing): string {
  const { blocker } = standing;
  if (!blocker) return explainRuling(standing) + courseNote(standing);
  if (blocker.kind === 'open-cycle')
    return `${explainBlocker(blocker, standing)} ${explainPending(standing)}`;
  // Or a paused group would seem to promise its next cycle.
  const aside = standing.decision.action === 'wait' ? 'Apart from that: ' : '';
  return `${explainBlocker(blocker, standing)} ${aside}${explainRuling(standing)}`;
}

/** The thresholds say it all for the paper's policies. The others have reasons of their own. */
function courseNote({ group: { course } }: Standing): string {
  return course && !isPaperKind(course.kind) ? ` ${course.explanation}` : '';
}

function explainRuling(standing: Standing): string {
  const { decision } = standing;
  if (decision.action === 'fire') return `A cycle is due: ${whyDue(standing, decision.trigger)}.`;
  if (decision.action === 'skip') return 'The planned date came with nothing pending, so it is skipped.';
  if (!decision.heldBy || !decision.due)
    return `${explainPending(standing)} ${nextCycle(standing, decision)}`;

  const { opensAt } = decision.heldBy;
  const start = opensAt === null ? 'No opening is in sight' : `It starts at ${instant(new Date(opensAt))}`;
  return `A cycle is due: ${whyDue(standing, decision.due)}. It waits because ${whyClosed(decision.heldBy)}. ${start}.`;
}

function explainPending({ situation: { pendingCount, cumulativeSeverity }, tally }: Standing): string {
  const verb = pendingCount === 1 ? 'is' : 'are';
  const pending =
    pendingCount === 0
      ? 'Nothing is pending.'
      : `${advisories(pendingCount)} ${verb} pending, with a cumulative severity of ${amount(cumulativeSeverity)}.`;
  const soakEnd = tally.firstSoakEndsAt;
  return soakEnd
    ? `${pending} Still soaking: ${advisories(tally.soakingCount)}, the first until ${instant(soakEnd)}.`
    : pending;
}

function whyDue(standing: Standing, trigger: Trigger): string {
  const { situation, elapsedDays, group, now, deadline } = standing;
  const { cumulativeSeverity, highestSeverity, pendingCount, thresholds } = situation;
  const pending = `${advisories(pendingCount)} pending`;
  switch (trigger) {
    case 'time':
      return (
        `the planned date, ${instant(group.plannedAt ?? now)}, has come after ${duration(elapsedDays)}, ` +
        `with ${pending} and a cumulative severity of ${amount(cumulativeSeverity)}`
      );
    case 'severity':
      return (
        `the cumulative severity, ${amount(cumulativeSeverity)} with ${pending}, is above the threshold of ` +
        `${amount(thresholds.severity ?? 0)} after ${duration(elapsedDays)}`
      );
    case 'deadline':
      return deadline
        ? `${deadline.advisory} must be patched by ${instant(deadline.dueAt)} (${deadline.basis})`
        : 'a deadline is near';
    case 'count':
      return `with ${pending}, the threshold of ${amount(thresholds.count ?? 0)} is reached`;
    case 'emergency':
      if (group.settings.policy.kind === 'monthly-critical') return 'a critical advisory is pending';
      return (
        `one advisory has a severity of ${amount(highestSeverity)}, ` +
        `above the threshold of ${amount(thresholds.single ?? 0)}`
      );
  }
}

function nextCycle(
  { plan, group, now, deadline }: Standing,
  decision: Extract<Ruling, { action: 'wait' }>,
): string {
  const { count, severity, single } = plan.thresholds;
  let condition: string | null = null;
  if (typeof count === 'number') condition = `the pending count reaches ${amount(count)}`;
  if (typeof severity === 'number') condition = `the cumulative severity rises above ${amount(severity)}`;
  if (typeof single === 'number') condition = `one advisory has a severity above ${amount(single)}`;
  if (group.settings.policy.kind === 'monthly-critical') condition = 'a critical advisory arrives';

  const isForDeadline = decision.next === 'deadline' && decision.until !== null && deadline !== null;
  const at = isForDeadline ? new Date(decision.until ?? 0) : nextPlannedAt(group, now);
  if (!at) return condition ? `The next cycle runs when ${condition}.` : 'No cycle is planned.';
  const purpose = isForDeadline ? `, to meet the deadline of ${deadline.advisory}` : '';
  const planned = `The next cycle is planned for ${instant(at)}, in ${duration((at.getTime() - now.getTime()) / DAY_MS)}${purpose}`;
  return condition ? `${planned}, or runs sooner if ${condition}.` : `${planned}.`;
}

function explainBlocker(blocker: Blocker, standing: Standing): string {
  if (blocker.kind === 'open-cycle') return explainOpenCycle(blocker.cycle, standing);
  if (blocker.kind === 'hold') return explainHold(blocker.hold, standing.group.name);
  const { actor, reason, until } = blocker.pause;
  return withReason(`Paused by ${actor} until ${until ? instant(until) : 'someone resumes it'}`, reason);
}

function explainOpenCycle(cycle: CycleRow, { group, now }: Standing): string {
  const { id, state, executor, notBefore } = cycle;
  if (state === 'running') return `Cycle ${id} is running ${executor}.`;
  if (state === 'waiting')
    return `Cycle ${id} waits for a person to apply its patches and report: ${reportCommand(id)}.`;
  if (state === 'proposed') {
    const start = notBefore && notBefore > now ? ` to start at ${instant(notBefore)}` : '';
    return `Cycle ${id} waits for approval${start}: \`patchtide cycle approve ${id}\` (or \`reject\`).`;
  }
  const wait = whyQueued(cycle, group, now);
  if (!wait) return `Cycle ${id} is queued for a worker.`;
  const next = wait.until ? `It goes on at ${instant(wait.until)}` : 'It goes on when that ends';
  return `Cycle ${id} is held because ${wait.reason}. ${next}.`;
}

function explainHold({ kind, cycleId, until, isHalted }: Hold, group: string): string {
  const cause = `Cycle ${cycleId} ${ENDINGS[kind]}`;
  if (isHalted) {
    return `${cause} and its rollout was halted, so none starts by itself. Find the cause, exclude the advisory if it is to blame, then run \`patchtide cycle retry ${cycleId}\`.`;
  }
  if (until)
    return `${cause}, so none starts by itself before ${instant(until)} (\`patchtide group resume ${group}\` lifts this).`;
  return (
    `${cause} and may be half done, so none starts by itself. Check the machines, then run ` +
    `\`patchtide cycle retry ${cycleId}\` or ${reportCommand(cycleId)}.`
  );
}

function reportCommand(cycleId: number): string {
  return `\`patchtide cycle report ${cycleId} succeeded\` (or \`failed\`)`;
}
