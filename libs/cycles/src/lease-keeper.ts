import { EventEmitter, once } from 'node:events';
import { SYSTEM } from '#libs/audit';
import { Ticker } from '#libs/clock';
import { messageOf } from '#libs/errors';
import { type BoundedOutput, type Completion, KILL_GRACE_SECONDS } from '#libs/executors';
import type { Log } from '#libs/log';
import type { Claim } from './cycle-claims.js';
import type { Ending } from './cycle-closer.js';
import { LEASE_SECONDS, type Leases, type Renewal } from './leases.js';

const RENEW_EVERY_MS = 1000;
// Early enough that even a command that has to be killed is gone when the lease ends.
const SAFE_FOR_MS = (LEASE_SECONDS - KILL_GRACE_SECONDS - 2) * 1000;
const FRESH_FOR_MS = 5000;

export function interruption(outcome: string): Ending {
  return { state: 'interrupted', actor: SYSTEM.worker, outcome };
}

/** The worker's side of one step's lease. It says when the run may start, and when it must stop. */
export class LeaseKeeper {
  private readonly stop = new AbortController();
  private readonly callbacks = new EventEmitter();
  private storedBytes = 0;
  private ticker?: Ticker;
  private fence?: NodeJS.Timeout;

  constructor(
    private readonly leases: Leases,
    private readonly claim: Claim,
    private readonly output: BoundedOutput,
    /** By the stopwatch. A lease counts from the request, since the answer may have been held up. */
    private askedAtMs: number,
    private readonly log: Log,
  ) {}

  /** Aborted with the Ending when the run must not go on. */
  get signal(): AbortSignal {
    return this.stop.signal;
  }

  /** A worker that stood still since its claim asks again, because the group may have moved on. */
  async start(): Promise<void> {
    while (!this.signal.aborted && performance.now() - this.askedAtMs > FRESH_FOR_MS) {
      const renewal = await this.renew().catch(() => null);
      if (renewal?.standing !== 'held')
        this.stop.abort(interruption('The worker was held up and ran nothing.'));
    }
    this.checkFence();
    this.ticker = new Ticker(
      RENEW_EVERY_MS,
      async () => {
        await this.renew();
      },
      (error) => {
        this.log.warn('lease not renewed', { cycle: this.claim.input.id, error: messageOf(error) });
      },
      { waitsFirst: true },
    );
  }

  async release(): Promise<void> {
    await this.ticker?.stop();
    clearTimeout(this.fence);
  }

  /** Until the run must be ended, if no renewal comes. */
  remainingMs(): number {
    return this.askedAtMs + SAFE_FOR_MS - performance.now();
  }

  /** Only an idempotent run is repeated once its lease ends, so only that one must be gone by then. */
  private checkFence(): void {
    if (!this.claim.executor.idempotent) return;
    const remainingMs = this.remainingMs();
    if (remainingMs > 0) this.fence = setTimeout(this.checkFence.bind(this), remainingMs);
    else this.stop.abort(interruption('The worker could not renew its lease and ended the run.'));
  }

  /** Resolves once a webhook's receiver has reported. */
  async completion(signal: AbortSignal): Promise<Completion> {
    return ((await once(this.callbacks, 'completion', { signal })) as [Completion])[0];
  }

  private async renew(): Promise<Renewal> {
    const { input, step } = this.claim;
    const { totalBytes } = this.output;
    const askedAtMs = performance.now();
    const news = totalBytes > this.storedBytes ? this.output.text() : null;
    const renewal = await this.leases.renew(input.id, step, news);
    const { standing, cancellation, completion } = renewal;
    this.storedBytes = totalBytes;
    this.askedAtMs = askedAtMs;
    if (completion) this.callbacks.emit('completion', completion);
    if (cancellation) this.stop.abort({ state: 'cancelled', ...cancellation } satisfies Ending);
    if (standing === 'lost') this.stop.abort(interruption('The worker lost its claim and ended the run.'));
    return renewal;
  }
}
