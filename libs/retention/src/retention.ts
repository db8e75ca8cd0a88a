import { Injectable, Module, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { type AuditEvent, AuditLog, AuditModule } from '#libs/audit';
import { Clock, DAY_MS, HOUR_MS, later, Ticker } from '#libs/clock';
import { Config } from '#libs/config';
import { messageOf } from '#libs/errors';
import { Log } from '#libs/log';
import { type Database, Store } from '#libs/store';
import { removeOutputs, removeRevisions } from './removals.js';

const RUN_EVERY_MS = 6 * HOUR_MS;

/** Removes old outputs and replaced revisions. No decision rests on either. */
@Injectable()
export class Retention implements OnApplicationBootstrap, OnModuleDestroy {
  private ticker?: Ticker;
  private isStopping = false;

  constructor(
    private readonly store: Store,
    private readonly audit: AuditLog,
    private readonly config: Config,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  onApplicationBootstrap(): void {
    this.ticker = new Ticker(
      RUN_EVERY_MS,
      () => this.run(),
      (error) => {
        this.log.warn('old data not removed', { error: messageOf(error) });
      },
    );
  }

  async onModuleDestroy(): Promise<void> {
    this.isStopping = true;
    await this.ticker?.stop();
  }

  async run(): Promise<void> {
    await this.inBatches(this.config.keepOutputDays, removeOutputs);
    await this.inBatches(this.config.keepRevisionDays, removeRevisions);
  }

  /** Each batch commits with the entry that records it. */
  private async inBatches(
    days: number | 'forever',
    remove: (tx: Database, before: Date) => Promise<AuditEvent | null>,
  ): Promise<void> {
    if (days === 'forever') return;
    const before = later(await this.now(), -days * DAY_MS);
    for (let isDone = false; !isDone && !this.isStopping;) {
      isDone = await this.store.transaction(async (tx) => {
        const removal = await remove(tx, before);
        if (removal) await this.audit.append(tx, removal);
        return !removal;
      });
    }
  }

  /** The earlier of two clocks, so that one host whose date is years ahead destroys nothing. */
  private async now(): Promise<Date> {
    const [row] = await this.store.db.$queryRaw<[{ now: Date }]>`
      SELECT least(now(), ${this.clock.now()}::timestamptz) AS now`;
    return row.now;
  }
}

@Module({ imports: [AuditModule], providers: [Retention] })
export class RetentionModule {}
