import { once } from 'node:events';
import { Injectable, Module, type OnApplicationBootstrap } from '@nestjs/common';
import { Ticker, withDeadline } from '#libs/clock';
import { Config } from '#libs/config';
import { CycleRunner, CyclesModule, Placement } from '#libs/cycles';
import { messageOf } from '#libs/errors';
import { Log } from '#libs/log';
import { Courier, NotificationsModule } from '#libs/notifications';
import { type Consumer, Queues } from '#libs/queue';

const CONCURRENCY = 10;
const INTERRUPT_TIMEOUT_MS = 15_000;

/** Runs patch cycles and delivers notifications. */
@Injectable()
export class WorkerRole implements OnApplicationBootstrap {
  private readonly interrupt = new AbortController();
  private readonly running = new Map<Promise<void>, number>();
  private consumers: Consumer[] = [];
  private lookout?: Ticker;

  constructor(
    private readonly queues: Queues,
    private readonly runner: CycleRunner,
    private readonly placement: Placement,
    private readonly courier: Courier,
    private readonly config: Config,
    private readonly log: Log,
  ) {}

  onApplicationBootstrap(): void {
    const cycles = this.queues.consume('patch-cycle', CONCURRENCY, ({ cycleId }) => this.run(cycleId));
    const notifications = this.queues.consume('notify', CONCURRENCY, ({ notificationId }) =>
      this.courier.attempt(notificationId, this.interrupt.signal),
    );
    this.consumers = [cycles, notifications];
    this.lookout = new Ticker(
      this.config.sweepEveryMs,
      () => this.takeOwnCycles(),
      (error) => {
        this.log.warn("this machine's cycles not checked", { error: messageOf(error) });
      },
    );
  }

  /** Takes no new cycle, and lets those that run finish until `deadline` interrupts them. */
  async drain(deadline: AbortSignal): Promise<void> {
    if (this.running.size > 0)
      this.log.warn('waiting for running cycles', { cycles: [...this.running.values()] });
    const closed = Promise.all([
      ...this.consumers.map((consumer) => consumer.close()),
      this.lookout?.stop().then(() => Promise.allSettled(this.running.keys())),
    ]);
    if (!deadline.aborted) await Promise.race([closed, once(deadline, 'abort')]);
    this.interrupt.abort();
    // If the database does not answer, the lease records the interruption instead.
    await withDeadline(closed, INTERRUPT_TIMEOUT_MS).catch(() => undefined);
  }

  private run(cycleId: number): Promise<void> {
    const run = this.runner.run(cycleId, this.interrupt.signal);
    this.running.set(run, cycleId);
    return run.finally(() => this.running.delete(run));
  }

  private async takeOwnCycles(): Promise<void> {
    const waiting = await this.placement.waitingHere();
    for (const cycleId of waiting.slice(0, Math.max(0, CONCURRENCY - this.running.size))) {
      this.run(cycleId).catch((error: unknown) => {
        this.log.error('cycle not taken', error, { cycle: cycleId });
      });
    }
  }
}

@Module({ imports: [CyclesModule, NotificationsModule], providers: [WorkerRole] })
export class WorkerModule {}
