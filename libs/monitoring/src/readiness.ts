import { Injectable } from '@nestjs/common';
import { withDeadline } from '#libs/clock';
import { Config } from '#libs/config';
import { Refusal } from '#libs/errors';
import { Queues } from '#libs/queue';
import { Store } from '#libs/store';
import { Lifecycle } from './lifecycle.js';

export const ANSWER_WITHIN_MS = 3000;

/** Whether this process can do its work now. Anyone may ask, so the reasons name no address or path. */
@Injectable()
export class Readiness {
  private underWay?: Promise<string | null>;

  constructor(
    private readonly lifecycle: Lifecycle,
    private readonly store: Store,
    private readonly queues: Queues,
    private readonly config: Config,
  ) {}

  async require(): Promise<void> {
    const obstacle = await this.obstacle();
    if (obstacle) throw new Refusal('unavailable', obstacle);
  }

  async obstacle(): Promise<string | null> {
    const { phase } = this.lifecycle;
    if (phase !== 'running') return `The process is ${phase}.`;
    // Those who ask at the same time share one look, so that probes cannot use up the connections.
    this.underWay ??= this.look().finally(() => (this.underWay = undefined));
    return this.underWay;
  }

  private async look(): Promise<string | null> {
    const [database, queue] = await Promise.all([
      withDeadline(this.databaseObstacle(), ANSWER_WITHIN_MS).catch(() => 'The database cannot be reached.'),
      withDeadline(this.queues.ping(), ANSWER_WITHIN_MS).then(
        () => null,
        () => 'The queue cannot be reached.',
      ),
    ]);
    return database ?? queue ?? this.hostFileObstacle();
  }

  /** After a failover, the address may lead to a standby, which answers every read. */
  private async databaseObstacle(): Promise<string | null> {
    const [row] = await this.store.db.$queryRaw<{ isReadOnly: boolean }[]>`
      SELECT current_setting('transaction_read_only')::boolean AS "isReadOnly" FROM installation`;
    return row?.isReadOnly ? 'The database is read-only.' : null;
  }

  /** An API on its own stays in service, since people need it to pause groups and cancel cycles. */
  private hostFileObstacle(): string | null {
    if (this.lifecycle.roles.every((role) => role === 'api')) return null;
    try {
      this.config.hostFile();
      return null;
    } catch {
      return 'patchtide.yaml is not valid: run `patchtide doctor`.';
    }
  }
}
