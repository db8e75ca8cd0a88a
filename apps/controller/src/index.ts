import { Injectable, Module, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { CheckpointsModule } from '#libs/audit';
import { Ticker } from '#libs/clock';
import { Config } from '#libs/config';
import { ControlPass, CyclesModule, Sweep } from '#libs/cycles';
import { messageOf } from '#libs/errors';
import { Log } from '#libs/log';
import { type Consumer, Queues } from '#libs/queue';

const CONCURRENCY = 4;

/** Decides for a group whenever a job or the sweep says that it may have changed. */
@Injectable()
class ControllerRole implements OnApplicationBootstrap, OnModuleDestroy {
  private consumer?: Consumer;
  private sweeper?: Ticker;

  constructor(
    private readonly queues: Queues,
    private readonly pass: ControlPass,
    private readonly sweep: Sweep,
    private readonly config: Config,
    private readonly log: Log,
  ) {}

  onApplicationBootstrap(): void {
    this.consumer = this.queues.consume('control', CONCURRENCY, ({ groupId }) => this.pass.run(groupId));
    this.sweeper = new Ticker(
      this.config.sweepEveryMs,
      () => this.sweep.run(),
      (error) => {
        this.log.warn('sweep failed', { error: messageOf(error) });
      },
    );
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all([this.sweeper?.stop(), this.consumer?.close()]);
  }
}

@Module({ imports: [CheckpointsModule, CyclesModule], providers: [ControllerRole] })
export class ControllerModule {}
