// What the channels are told.
import { HOUR_MS, later } from '#libs/clock';
import { type Assessment, ENDINGS, explain, explainRisk, isFailure } from '#libs/groups';
import type { Notice } from '#libs/notifications';
import { advisories, instant } from '#libs/phrases';
import { staleAt } from '#libs/sources';
import type { CycleRow } from '#libs/store';

export function endedNotice(
  group: string,
  state: keyof typeof ENDINGS,
  text: string,
  data: { cycleId: number },
): Notice {
  return {
    event: isFailure(state) ? 'cycle.failed' : 'cycle.finished',
    key: `${data.cycleId} ${text}`.slice(0, 200),
    subject: `${group}: cycle ${data.cycleId} ${ENDINGS[state]}`,
    text,
    data,
  };
}

export function openedNotice(
  group: string,
  { id, state, trigger, explanation, advisoryCount, notBefore }: CycleRow,
): Notice {
  const data = { cycleId: id, trigger, advisoryCount, startsAt: notBefore };
  const text = `${explanation} It has ${advisories(advisoryCount)}: \`patchtide cycle show ${id}\`.`;
  return state === 'proposed'
    ? {
        event: 'approval.needed',
        key: String(id),
        subject: `${group}: cycle ${id} needs approval`,
        text,
        data,
      }
    : { event: 'cycle.coming', key: `cycle ${id}`, subject: `${group}: cycle ${id} is starting`, text, data };
}

/** Each notice that the group's state calls for, with the time from which it does. */
export function standingNotices(assessment: Assessment): { from: Date; notice: Notice }[] {
  if (assessment.group.settings.notifications.channels.length === 0) return [];
  return [...comingNotice(assessment), ...riskNotice(assessment), ...staleNotices(assessment)];
}

type Standing = ReturnType<typeof standingNotices>;

function comingNotice(assessment: Assessment): Standing {
  const { group, decision, blocker, pending } = assessment;
  if (blocker || decision.action !== 'wait' || decision.until === null || pending.length === 0) return [];
  const startsAt = new Date(decision.until);
  const notice: Notice = {
    event: 'cycle.coming',
    key: `${group.id} ${decision.until}`,
    subject: `${group.name}: a cycle is coming at ${instant(startsAt)}`,
    text: explain(assessment),
    data: { trigger: decision.next, startsAt, advisoryCount: pending.length },
  };
  return [{ from: later(startsAt, -group.settings.notifications.noticeHours * HOUR_MS), notice }];
}

function riskNotice(assessment: Assessment): Standing {
  const { group, deadline, now } = assessment;
  const text = explainRisk(assessment);
  if (!text || !deadline) return [];
  const isMissed = deadline.dueAt < now;
  const notice: Notice = {
    event: 'deadline.at-risk',
    key: `${group.id} ${deadline.advisory} ${deadline.dueAt.getTime()} ${String(isMissed)}`,
    subject: `${group.name}: a deadline ${isMissed ? 'has passed' : 'is at risk'}`,
    text,
    data: { ...deadline, missed: isMissed },
  };
  return [{ from: now, notice }];
}

/** The key has no group, so a channel that several groups share hears of a feed once. */
function staleNotices({ group }: Assessment): Standing {
  return group.feeds.map(({ feed }) => {
    const { id, name, lastSuccessAt, lastError } = feed;
    const loaded = lastSuccessAt ? `last loaded at ${instant(lastSuccessAt)}` : 'has never loaded';
    const notice: Notice = {
      event: 'feed.stale',
      key: `${id} ${lastSuccessAt?.getTime() ?? 'never'}`,
      subject: `Feed ${name} is stale`,
      text: `Feed ${name} ${loaded}, so new advisories may be missing.${lastError ? ` ${lastError}` : ''}`,
      data: { feed: name, lastSuccessAt, lastError },
    };
    return { from: staleAt(feed), notice };
  });
}
