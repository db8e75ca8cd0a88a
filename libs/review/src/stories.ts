import { Injectable } from '@nestjs/common';
import { type AuditEntry, type AuditQuery, AuditReview } from '#libs/audit';
import { Clock, isoOrNull } from '#libs/clock';
import { Refusal } from '#libs/errors';
import { findGroup, type Group } from '#libs/groups';
import { duration, instant } from '#libs/phrases';
import { type PatchRecordRow, Store } from '#libs/store';
import type { Story, Wait, WaitCause } from './story-schemas.js';
import { explainWaits, WAIT_PHRASES } from './waits.js';

const PAGE_SIZE = 1000;
const MAX_NAMES = 20;
const MAX_CYCLES = 50;
const MAX_CAUSES_NAMED = 3;

type Event = Story['events'][number];

interface Subject {
  id: string;
  names: string[];
  title: string | null;
  published: Date | null;
  firstSeenAt: Date | null;
  /** Its latest time in the group. A later fix under the same id is a new one. */
  record: PatchRecordRow | null;
}

/** One advisory's way through one group, from its publication to the verified fix. */
@Injectable()
export class Stories {
  constructor(
    private readonly store: Store,
    private readonly audit: AuditReview,
    private readonly clock: Clock,
  ) {}

  async of(groupName: string, advisory: string): Promise<Story> {
    const group = await findGroup(this.store.db, groupName);
    const subject = await this.findSubject(group, advisory);
    const { id, names, title, record } = subject;
    const entries = await this.entriesAbout(group, names);
    const told = { advisory: id, group: group.name, title, events: toEvents(subject, entries) };
    if (!record) {
      const summary = `${id} has never been pending in ${group.name}: it has no fix, is older than the group's history, or its filters or inventories leave it out.`;
      return { ...told, state: 'never-pending', summary, waitedDays: null, dueAt: null, waits: [] };
    }

    const life = {
      names,
      releasedAt: record.releasedAt.toISOString(),
      detectedAt: record.detectedAt.toISOString(),
      endedAt: (record.resolvedAt ?? this.clock.now()).toISOString(),
    };
    const decisions = await this.all({
      group: group.name,
      kind: 'decision',
      from: life.detectedAt,
      to: life.endedAt,
    });
    const waits = explainWaits(life, inOrder([...entries, ...decisions]));
    const waitedDays = waits.reduce((sum, { days }) => sum + days, 0);
    const state = stateOf(record, entries);
    const summary = `${id} ${outcomeOf(state, record, waitedDays)}${mainCauses(waits)}.${deadlineNote(record, life.endedAt)}`;
    return { ...told, state, summary, waitedDays, dueAt: isoOrNull(record.dueAt), waits };
  }

  private async findSubject(group: Group, advisory: string): Promise<Subject> {
    const { db } = this.store;
    const inFeeds = { feedId: { in: group.feeds.map(({ feed }) => feed.id) } };
    const select = { vendorId: true, names: true, title: true, published: true, firstSeenAt: true } as const;
    const oldest = { select, orderBy: { id: 'asc' } } as const;
    const row =
      (await db.advisory.findFirst({ where: { ...inFeeds, vendorId: advisory }, ...oldest })) ??
      (await db.advisory.findFirst({ where: { ...inFeeds, names: { has: advisory } }, ...oldest }));
    const names = [...new Set([advisory, ...(row?.names ?? [])])].slice(0, MAX_NAMES);
    const record = await db.patchRecord.findFirst({
      where: { groupId: group.id, advisory: { in: names } },
      orderBy: { id: 'desc' },
    });
    if (!row && !record)
      throw new Refusal('not-found', `No feed of group ${group.name} has the advisory ${advisory}.`);
    const { title = null, published = null, firstSeenAt = null } = row ?? {};
    return {
      id: record?.advisory ?? row?.vendorId ?? advisory,
      names,
      title,
      published,
      firstSeenAt,
      record,
    };
  }

  /** Its revisions, its exclusions, and all about the cycles that had it on their list. */
  private async entriesAbout(group: Group, names: string[]): Promise<AuditEntry[]> {
    const feeds = group.feeds.map(({ feed }) => feed.name);
    const entries: AuditEntry[] = [];
    for (const advisory of names) {
      const revisions = await this.all({ advisory, kind: 'advisory' });
      entries.push(
        ...revisions.filter(({ data }) => feeds.includes(data.feed as string)),
        ...(await this.all({ advisory, group: group.name, from: group.createdAt.toISOString() })),
      );
    }
    const cycles = entries.filter(({ kind, data }) => kind === 'decision.fire' && !data.dryRun);
    for (const { data } of cycles.slice(-MAX_CYCLES))
      entries.push(...(await this.all({ cycle: data.cycleId as number })));
    return inOrder(entries);
  }

  private async all(filter: Partial<AuditQuery>): Promise<AuditEntry[]> {
    const entries: AuditEntry[] = [];
    for (let cursor: number | undefined = 0; cursor !== undefined;) {
      const page = await this.audit.list({ ...filter, order: 'oldest', limit: PAGE_SIZE, cursor });
      entries.push(...page.items);
      cursor = page.nextCursor === null ? undefined : Number(page.nextCursor);
    }
    return entries;
  }
}

function inOrder(entries: AuditEntry[]): AuditEntry[] {
  return [...new Map(entries.map((entry) => [entry.seq, entry])).values()].sort(
    (one, other) => one.seq - other.seq,
  );
}

function toEvents({ published, firstSeenAt, record }: Subject, entries: AuditEntry[]): Event[] {
  const event = (at: Date | null | undefined, kind: string, message: string): Event[] =>
    at ? [{ at: at.toISOString(), kind, message, seq: null }] : [];
  const hosts = record?.hosts.length ? ` Hosts that lacked it: ${record.hosts.length}.` : '';
  const due = record?.dueAt ? ` It was due by ${instant(record.dueAt)} (${String(record.basis)}).` : '';
  const resolution = record?.isPatched ? 'It was patched.' : "It was withdrawn, or left the group's scope.";
  return [
    ...event(published, 'published', 'The vendor published it.'),
    ...event(firstSeenAt, 'received', 'It arrived from the feed.'),
    ...event(record?.detectedAt, 'pending', `It became pending.${hosts}${due}`),
    ...entries.map(({ at, kind, message, seq }) => ({ at, kind, message, seq })),
    ...event(record?.resolvedAt, 'resolved', resolution),
  ].sort((one, other) => one.at.localeCompare(other.at));
}

function stateOf(
  { resolvedAt, isPatched, cycleId, hosts }: PatchRecordRow,
  entries: AuditEntry[],
): Story['state'] {
  if (!resolvedAt) return 'pending';
  if (!isPatched) return 'dropped';
  // Without a cycle, only an inventory can have shown it patched.
  const isVerified =
    cycleId === null
      ? hosts.length > 0
      : entries.some(({ data }) => data.cycleId === cycleId && data.verification === 'verified');
  return isVerified ? 'verified' : 'patched';
}

function outcomeOf(state: Story['state'], { cycleId }: PatchRecordRow, days: number): string {
  if (state === 'pending') return `is still pending after ${duration(days)}`;
  if (state === 'dropped') return `was withdrawn or left the group's scope after ${duration(days)}`;
  const how = cycleId === null ? 'outside any cycle' : `by cycle ${cycleId}`;
  return `was patched ${how}${state === 'verified' ? ', as inventories confirm,' : ''} after ${duration(days)}`;
}

function mainCauses(waits: Wait[]): string {
  const days = new Map<WaitCause, number>();
  for (const wait of waits) days.set(wait.cause, (days.get(wait.cause) ?? 0) + wait.days);
  const named = [...days]
    .sort(([, one], [, other]) => other - one)
    .slice(0, MAX_CAUSES_NAMED)
    .map(([cause, total]) => `${duration(total)} ${WAIT_PHRASES[cause]}`);
  return named.length > 0 ? `: ${new Intl.ListFormat('en-GB').format(named)}` : '';
}

function deadlineNote({ dueAt }: PatchRecordRow, endedAt: string): string {
  if (!dueAt) return '';
  return ` That is ${dueAt.toISOString() < endedAt ? 'past' : 'within'} its deadline, ${instant(dueAt)}.`;
}
