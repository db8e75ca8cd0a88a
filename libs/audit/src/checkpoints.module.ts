import { Module, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { Ticker } from '#libs/clock';
import { messageOf } from '#libs/errors';
import { Log } from '#libs/log';
import { CheckpointSigner } from './checkpoint-signer.js';

const LOOK_EVERY_MS = 10_000;

/** Keeps the log signed for as long as the process runs. */
@Module({ providers: [CheckpointSigner] })
export class CheckpointsModule implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly stopped = new AbortController();
  private ticker?: Ticker;

  constructor(
    private readonly signer: CheckpointSigner,
    private readonly log: Log,
  ) {}

  onApplicationBootstrap(): void {
    this.ticker = new Ticker(
      LOOK_EVERY_MS,
      () => this.signer.signIfDue(this.stopped.signal),
      (error) => {
        this.log.warn('signing the audit log failed', { error: messageOf(error) });
      },
    );
  }

  async onModuleDestroy(): Promise<void> {
    this.stopped.abort();
    await this.ticker?.stop();
  }
}
