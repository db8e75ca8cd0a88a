import { Injectable } from '@nestjs/common';
import { AuditLog, SYSTEM } from '#libs/audit';
import { deliver, DeliveryError, type Message } from '#libs/channels';
import { Clock, DAY_MS, later, MINUTE_MS } from '#libs/clock';
import { Config } from '#libs/config';
import { storableMessageOf } from '#libs/errors';
import { Log } from '#libs/log';
import { type NamedJob, Queues } from '#libs/queue';
import { type NotificationRow, type Prisma, Store } from '#libs/store';

export const TEST_EVENT = 'test';

// The wait after each attempt. A refusal that looks permanent still gets the first few, since it may be a deployment.
const RETRY_MINUTES = [0.25, 1, 5, 30, 120, 300, 600, 600];
const ATTEMPTS_IF_PERMANENT = 3;
// Longer than any one attempt, after which a dead worker's message is taken again.
const ATTEMPT_LEASE_MS = 5 * MINUTE_MS;

export function notificationJob({ id, attempts }: Pick<NotificationRow, 'id' | 'attempts'>): NamedJob {
  return { queue: 'notify', jobId: `notification-${id}-${attempts}`, data: { notificationId: id } };
}

/** A first attempt has nothing to wait for, and no wait is as long as two days: such times came from a fast clock. */
function isDue(now: Date): Prisma.NotificationWhereInput {
  return {
    OR: [
      { nextAttemptAt: { lte: now } },
      { nextAttemptAt: { gt: now }, attempts: 0 },
      { nextAttemptAt: { gt: later(now, 2 * DAY_MS) } },
    ],
  };
}

/** Delivers at least once. A repeat carries the same message id. */
@Injectable()
export class Courier {
  constructor(
    private readonly store: Store,
    private readonly queues: Queues,
    private readonly audit: AuditLog,
    private readonly config: Config,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  /** Queues every retry whose time has come, and whatever the queue has lost. */
  async queueDue(): Promise<void> {
    const now = this.clock.now();
    const due = await this.store.db.notification.findMany({
      where: isDue(now),
      select: { id: true, attempts: true },
      take: 1000,
    });
    for (const row of due) await this.queues.addAgain(notificationJob(row), now);
  }

  async attempt(id: number, signal: AbortSignal): Promise<void> {
    const now = this.clock.now();
    const [row] = await this.store.db.notification.updateManyAndReturn({
      where: { id, ...isDue(now) },
      data: { attempts: { increment: 1 }, nextAttemptAt: later(now, ATTEMPT_LEASE_MS) },
    });
    if (!row) return;

    let state: string;
    try {
      state = await this.send(row, signal);
    } catch (error) {
      await this.recordFailure(row, error);
      return;
    }
    await this.store.db.notification.update({
      where: { id },
      data: { state, nextAttemptAt: null, lastError: null },
    });
  }

  private async send(row: NotificationRow, signal: AbortSignal): Promise<'sent' | 'unwanted'> {
    const message = row.message as unknown as Message;
    const { channels, network } = this.config.hostFile();
    const channel = channels.get(row.channel);
    if (!channel)
      throw new Error(`The channel ${row.channel} is not declared in the worker's patchtide.yaml.`);
    const events: readonly string[] = channel.events;
    if (message.event !== TEST_EVENT && !events.includes(message.event)) return 'unwanted';
    await deliver(channel, message, network, signal);
    return 'sent';
  }

  private recordFailure(
    { id, channel, groupName, attempts }: NotificationRow,
    error: unknown,
  ): Promise<void> {
    const lastError = storableMessageOf(error);
    const fault = error instanceof DeliveryError ? error : null;
    const waitMinutes =
      fault?.permanent && attempts >= ATTEMPTS_IF_PERMANENT ? undefined : RETRY_MINUTES[attempts - 1];
    this.log.warn('notification not delivered', { channel, attempts, error: lastError });

    return this.store.transaction(async (tx) => {
      if (waitMinutes !== undefined) {
        const waitMs = Math.max(waitMinutes * MINUTE_MS, Math.min(DAY_MS, fault?.retryAfterMs ?? 0));
        await tx.notification.update({
          where: { id },
          data: { lastError, nextAttemptAt: later(this.clock.now(), waitMs) },
        });
        return;
      }
      await tx.notification.update({
        where: { id },
        data: { lastError, state: 'failed', nextAttemptAt: null },
      });
      await this.audit.append(tx, {
        actor: SYSTEM.worker,
        kind: 'notification.failed',
        group: groupName ?? undefined,
        message: `Notification ${id} to ${channel} was given up after ${attempts} attempts: ${lastError}`,
        data: { notificationId: id, channel, attempts },
      });
    });
  }
}
