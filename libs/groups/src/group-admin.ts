import { Injectable } from '@nestjs/common';
import { AuditLog } from '#libs/audit';
import { Clock, DAY_MS } from '#libs/clock';
import { Config } from '#libs/config';
import { Refusal } from '#libs/errors';
import { type Page, type PageQuery, toPage } from '#libs/fields';
import { sentence } from '#libs/phrases';
import { Outbox } from '#libs/queue';
import { type Database, isUniqueViolation, Store } from '#libs/store';
import { checkDeclared } from './declared.js';
import { findGroup, type Group, lockGroup, OPEN_STATES, wakeGroup } from './group.js';
import { planAhead, plannedColumns } from './planning.js';
import { checkSince, findFeeds, propose, staleVersion, toView } from './proposal.js';
import { describeChanges } from './settings-diff.js';
import type { GroupChange, GroupVersion, GroupView, NewGroup, Settings } from './settings.js';

/** Creates groups and keeps every version of their settings. */
@Injectable()
export class GroupAdmin {
  constructor(
    private readonly store: Store,
    private readonly audit: AuditLog,
    private readonly outbox: Outbox,
    private readonly config: Config,
    private readonly clock: Clock,
  ) {}

  async create({ name, ...given }: NewGroup, actor: string): Promise<GroupView> {
    const now = this.clock.now();
    const settings = { ...given, since: given.since ?? startOfYesterday(now) };
    checkDeclared(settings, this.config);
    checkSince(settings, now);
    try {
      return await this.store.transaction(async (tx) => {
        const feeds = { create: (await findFeeds(tx, settings)).map(({ id }) => ({ feedId: id })) };
        // The clock starts now, not at `since`: a date in the past cannot be planned for.
        await tx.group.create({
          data: { name, version: 1, settings, createdAt: now, clockStartedAt: now, feeds },
        });
        const group = await findGroup(tx, name);
        await this.save(tx, { ...group, ...(await planAhead(tx, group, now)) }, actor, null);
        await this.audit.append(tx, {
          actor,
          kind: 'group.created',
          group: name,
          message: `Group ${name} was created with the ${settings.policy.kind} policy.`,
          data: { version: 1, before: null, after: settings },
        });
        return toView(group);
      });
    } catch (error) {
      throw isUniqueViolation(error)
        ? new Refusal('conflict', `A group named ${name} already exists.`)
        : error;
    }
  }

  /** `ifVersion` is an If-Match header's. Without a version, the change applies to whatever is current. */
  update(name: string, change: GroupChange, actor: string, ifVersion?: number): Promise<GroupView> {
    return this.store.transaction(async (tx) => {
      const group = await lockGroup(tx, name);
      if (ifVersion !== undefined && ifVersion !== group.version) {
        throw staleVersion('stale-version', group, ifVersion);
      }
      const proposed = await propose(tx, group, change, this.config, this.clock.now());
      const changes = describeChanges(group.settings, proposed.settings);
      if (changes.length === 0) return toView(group);

      const { reason = null } = change;
      const next = { ...proposed, version: group.version + 1 };
      await tx.groupFeed.deleteMany({ where: { groupId: group.id } });
      await tx.groupFeed.createMany({
        data: next.feeds.map(({ feed, seenRevision }) => ({
          groupId: group.id,
          feedId: feed.id,
          seenRevision,
        })),
      });
      await this.save(tx, next, actor, reason);
      await this.audit.append(tx, {
        actor,
        kind: 'group.updated',
        group: name,
        message: `Version ${next.version} changes ${changes.join('; ')}.${reason ? ` Reason: ${sentence(reason)}` : ''}`,
        data: { version: next.version, reason, before: group.settings, after: next.settings },
      });
      return toView(next);
    });
  }

  remove(name: string, actor: string): Promise<void> {
    return this.store.transaction(async (tx) => {
      const { id, settings } = await lockGroup(tx, name);
      const open = await tx.cycle.findFirst({ where: { groupId: id, state: { in: OPEN_STATES } } });
      if (open) throw new Refusal('conflict', `Cycle ${open.id} of group ${name} is open. Cancel it first.`);
      await tx.group.delete({ where: { id } });
      await this.audit.append(tx, {
        actor,
        kind: 'group.deleted',
        group: name,
        message: `Group ${name} was deleted with its cycles.`,
        data: { before: settings, after: null },
      });
    });
  }

  async get(name: string): Promise<GroupView> {
    return toView(await findGroup(this.store.db, name));
  }

  async list({ limit, cursor }: PageQuery): Promise<Page<GroupView>> {
    const rows = await this.store.db.group.findMany({
      where: { id: { gt: cursor } },
      select: { id: true, name: true, version: true, createdAt: true, settings: true },
      orderBy: { id: 'asc' },
      take: limit + 1,
    });
    return toPage(
      rows,
      limit,
      (row) => row.id,
      (row) => toView({ ...row, settings: row.settings as Settings }),
    );
  }

  async versions(name: string, { limit, cursor }: PageQuery): Promise<Page<GroupVersion>> {
    const { id } = await findGroup(this.store.db, name);
    const rows = await this.store.db.groupVersion.findMany({
      where: { groupId: id, version: { lt: cursor } },
      omit: { groupId: true },
      orderBy: { version: 'desc' },
      take: limit + 1,
    });
    return toPage(
      rows,
      limit,
      (row) => row.version,
      (row) => ({ ...row, settings: row.settings as Settings, savedAt: row.savedAt.toISOString() }),
    );
  }

  private async save(tx: Database, group: Group, actor: string, reason: string | null): Promise<void> {
    const { id, version, settings } = group;
    const now = this.clock.now();
    await tx.group.update({
      where: { id },
      data: { version, settings, ...plannedColumns(group) },
    });
    await tx.groupVersion.create({ data: { groupId: id, version, settings, actor, reason, savedAt: now } });
    await wakeGroup(tx, this.outbox, id, now);
  }
}

/** Vendors often give only a date, and today's advisories must not pass for history in any time zone. */
export function startOfYesterday(now: Date): string {
  return new Date((Math.floor(now.getTime() / DAY_MS) - 1) * DAY_MS).toISOString();
}
