import { randomUUID } from 'node:crypto';
import { Injectable, Module } from '@nestjs/common';
import { AuditModule } from '#libs/audit';
import type { Message } from '#libs/channels';
import { Clock, isoOrNull } from '#libs/clock';
import { Config, type NOTIFICATION_EVENTS } from '#libs/config';
import { Refusal } from '#libs/errors';
import { type Page, toPage } from '#libs/fields';
import { Outbox, OutboxModule } from '#libs/queue';
import { asJson, type Database, type NotificationRow, Store } from '#libs/store';
import { Courier, notificationJob, TEST_EVENT } from './courier.js';
import type { NotificationQuery, NotificationView } from './notification-schemas.js';

export interface Notice {
  event: (typeof NOTIFICATION_EVENTS)[number] | typeof TEST_EVENT;
  /** Names the occasion. A channel hears of each once, however often it is noticed. */
  key: string;
  subject: string;
  text: string;
  data: object;
}

/** A group, as far as it says who hears of it. */
interface Audience {
  name: string;
  settings: { notifications: { channels: string[] } };
}

/** Queues messages in the transaction of what they tell. */
@Injectable()
export class Notifier {
  constructor(
    private readonly store: Store,
    private readonly outbox: Outbox,
    private readonly config: Config,
    private readonly clock: Clock,
  ) {}

  async tell(tx: Database, { name, settings }: Audience, notice: Notice): Promise<void> {
    await this.send(tx, name, settings.notifications.channels, notice);
  }

  private async send(
    tx: Database,
    group: string | null,
    channels: string[],
    notice: Notice,
  ): Promise<NotificationRow[]> {
    if (channels.length === 0) return [];
    const { key: occasion, ...content } = notice;
    const key = `${notice.event} ${occasion}`;
    const told = await tx.notification.findMany({
      where: { key, channel: { in: channels } },
      select: { channel: true },
    });
    const untold = channels.filter((channel) => !told.some((row) => row.channel === channel));
    if (untold.length === 0) return [];

    const now = this.clock.now();
    const rows = await tx.notification.createManyAndReturn({
      data: untold.map((channel) => {
        const message: Message = { ...content, id: `msg_${randomUUID()}`, at: now.toISOString(), group };
        return { channel, key, groupName: group, message: asJson(message), nextAttemptAt: now };
      }),
      skipDuplicates: true,
    });
    await this.outbox.add(tx, rows.map(notificationJob));
    return rows;
  }

  async test(channel: string, actor: string): Promise<NotificationView> {
    const text = `${actor} sent this to try the channel ${channel}.`;
    const notice = {
      event: TEST_EVENT,
      key: randomUUID(),
      subject: 'A test from patchtide',
      text,
      data: {},
    } as const;
    const isDeclared = this.config.hostFile().channels.has(channel);
    const [row] = isDeclared
      ? await this.store.transaction((tx) => this.send(tx, null, [channel], notice))
      : [];
    if (!row)
      throw new Refusal('not-found', `No channel ${channel} is declared in the server's patchtide.yaml.`);
    return toView(row);
  }

  /** The newest first. */
  async list({ group, limit, cursor }: NotificationQuery): Promise<Page<NotificationView>> {
    const rows = await this.store.db.notification.findMany({
      where: { groupName: group, id: { lt: cursor } },
      orderBy: { id: 'desc' },
      take: limit + 1,
    });
    return toPage(rows, limit, (row) => row.id, toView);
  }
}

function toView({
  id,
  channel,
  message,
  state,
  attempts,
  nextAttemptAt,
  lastError,
}: NotificationRow): NotificationView {
  const { event, group, at, subject } = message as unknown as Message;
  return {
    id,
    channel,
    event,
    group,
    at,
    subject,
    state: state as NotificationView['state'],
    attempts,
    nextAttemptAt: isoOrNull(nextAttemptAt),
    lastError,
  };
}

@Module({
  imports: [AuditModule, OutboxModule],
  providers: [Notifier, Courier],
  exports: [Notifier, Courier],
})
export class NotificationsModule {}
