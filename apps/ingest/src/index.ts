import { Injectable, Module, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { Ticker } from '#libs/clock';
import { Config } from '#libs/config';
import { messageOf } from '#libs/errors';
import { Log } from '#libs/log';
import { type Consumer, Queues } from '#libs/queue';
import { FeedPoller, FeedSchedules, SourcesModule } from '#libs/sources';

const CONCURRENCY = 4;

/** Polls each URL and folder feed on its BullMQ schedule. */
@Injectable()
class IngestRole implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly stopping = new AbortController();
  private consumer?: Consumer;
  private reconciler?: Ticker;

  constructor(
    private readonly queues: Queues,
    private readonly poller: FeedPoller,
    private readonly schedules: FeedSchedules,
    private readonly config: Config,
    private readonly log: Log,
  ) {}

  onApplicationBootstrap(): void {
    this.consumer = this.queues.consume('feed-sync', CONCURRENCY, ({ feedId }) =>
      this.poller.poll(feedId, this.stopping.signal),
    );
    this.reconciler = new Ticker(
      this.config.sweepEveryMs,
      () => this.schedules.reconcile(),
      (error) => {
        this.log.warn('feed schedules not checked', { error: messageOf(error) });
      },
    );
  }

  async onModuleDestroy(): Promise<void> {
    this.stopping.abort();
    await Promise.all([this.reconciler?.stop(), this.consumer?.close()]);
  }
}

@Module({ imports: [SourcesModule], providers: [IngestRole] })
export class IngestModule {}
