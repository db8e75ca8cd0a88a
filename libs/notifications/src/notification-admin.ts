import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { Message } from '#libs/channels';
import { isoOrNull } from '#libs/clock';
import { Config } from '#libs/config';
import { Refusal } from '#libs/errors';
import { type Page, toPage } from '#libs/fields';
import { type NotificationRow, Store } from '#libs/store';
import { TEST_EVENT } from './courier.js';
import type { NotificationQuery, NotificationView } from './notification-schemas.js';
import { Notifier } from './notifier.js';

/** Trying a channel out, and seeing how deliveries went. */
@Injectable()
export class NotificationAdmin {
  constructor(
    private readonly store: Store,
    private readonly notifier: Notifier,
    private readonly config: Config,
  ) {}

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
      ? await this.store.transaction((tx) => this.notifier.send(tx, null, [channel], notice))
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
