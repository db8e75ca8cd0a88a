import type { JobsOptions, Queue } from 'bullmq';
import { Standstill } from '#libs/clock';

export interface Schedule<Data = object> {
  id: string;
  everyMs: number;
  /** Until its first run, when it is new or changed. */
  delayMs: number;
  data: Data;
}

const LATE_MS = 5000;

/** One queue's repeating jobs. */
export class Schedules {
  private readonly nextRuns = new Standstill<string>(() => performance.now());

  constructor(
    private readonly queue: Queue,
    private readonly jobOptions: JobsOptions,
  ) {}

  /**
   * Makes them exactly these. Each run queues the next, so a schedule stops for good when that one write is lost,
   * and for long when a fast clock dates it. One that has stood still for its whole interval is made anew.
   */
  async set(wanted: Schedule[]): Promise<void> {
    const { queue } = this;
    const intervals = new Map<string, number>();
    const nextRuns = await this.nextRuns.observe(async () => {
      const present = await queue.getJobSchedulers();
      for (const { key, every } of present) intervals.set(key, Number(every));
      return new Map(present.map(({ key, next }) => [key, Number(next)]));
    });

    for (const { id, everyMs, delayMs, data } of wanted) {
      const isStuck = (nextRuns.get(id)?.stillMs ?? 0) > everyMs + LATE_MS;
      if (isStuck) await queue.removeJobScheduler(id);
      if (isStuck || intervals.get(id) !== everyMs) {
        const startDate = delayMs > 0 && !isStuck ? Date.now() + delayMs : undefined;
        const template = { name: queue.name, data, opts: this.jobOptions };
        await queue.upsertJobScheduler(id, { every: everyMs, startDate }, template);
      }
      intervals.delete(id);
    }
    for (const id of intervals.keys()) await queue.removeJobScheduler(id);
  }
}
