import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { Message } from '#libs/channels';
import { Clock } from '#libs/clock';
import type { NOTIFICATION_EVENTS } from '#libs/config';
import { Outbox } from '#libs/queue';
import { asJson, type Database, type NotificationRow } from '#libs/store';
import { notificationJob, type TEST_EVENT } from './courier.js';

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
    private readonly outbox: Outbox,
    private readonly clock: Clock,
  ) {}

  async tell(tx: Database, { name, settings }: Audience, notice: Notice): Promise<void> {
    await this.send(tx, name, settings.notifications.channels, notice);
  }

  async send(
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
}
