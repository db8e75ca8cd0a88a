import { setTimeout as sleep } from 'node:timers/promises';

/** Runs a task repeatedly, by default at once, never overlapping itself and outliving its errors. */
export class Ticker {
  private readonly stopped = new AbortController();
  private readonly loop: Promise<void>;

  constructor(
    intervalMs: number,
    task: () => Promise<void>,
    onError: (error: unknown) => void,
    { waitsFirst = false } = {},
  ) {
    const { signal } = this.stopped;
    const wait = (): Promise<void> => sleep(intervalMs, undefined, { signal }).catch(() => undefined);
    this.loop = (async () => {
      if (waitsFirst) await wait();
      while (!signal.aborted) {
        await task().catch(onError);
        await wait();
      }
    })();
  }

  async stop(): Promise<void> {
    this.stopped.abort();
    await this.loop;
  }
}
