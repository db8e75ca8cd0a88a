import type { Queue } from 'bullmq';
import { withDeadline } from '#libs/clock';
import type { Log } from '#libs/log';
import { type Backend, postgresBackend, redisBackend } from './backend.js';
import { type Schedule, Schedules } from './schedules.js';
import { keepWorking } from './workers.js';

/** A job carries only a key. Its handler rereads the database, so a lost or doubled job does no harm. */
interface JobData {
  control: { groupId: number };
  'patch-cycle': { cycleId: number };
  'feed-sync': { feedId: number };
  notify: { notificationId: number };
}
type QueueName = keyof JobData;

const QUEUE_NAMES: QueueName[] = ['control', 'patch-cycle', 'feed-sync', 'notify'];

export type Job = {
  [Name in QueueName]: { queue: Name; data: JobData[Name]; jobId?: string; runAt?: Date };
}[QueueName];

export type NamedJob = Job & { jobId: string };

export interface Consumer {
  /** Takes no more jobs, and resolves when the running handlers have finished. */
  close(): Promise<void>;
}

export interface QueueLocation {
  databaseUrl: string;
  redisUrl: string | undefined;
  installationId: string;
}

// A finished job that stays would make BullMQ ignore the next one with its id.
const FORGET = { removeOnComplete: true, removeOnFail: true };

const CLOSE_TIMEOUT_MS = 3000;

/** BullMQ waits for ever to say goodbye to a server that is away. */
async function patiently(closing: Promise<unknown>): Promise<void> {
  await withDeadline(closing, CLOSE_TIMEOUT_MS).catch(() => undefined);
}

/** The one door to BullMQ. */
export class Queues {
  private readonly queues = new Map<QueueName, Queue>();
  private readonly schedules = new Map<QueueName, Schedules>();

  private constructor(
    private readonly backend: Backend,
    private readonly log: Log,
  ) {}

  static async open({ databaseUrl, redisUrl, installationId }: QueueLocation, log: Log): Promise<Queues> {
    const backend = await (redisUrl
      ? redisBackend(redisUrl, installationId, log)
      : postgresBackend(databaseUrl, log));
    const queues = new Queues(backend, log);
    try {
      for (const name of QUEUE_NAMES) {
        await queues.queue(name).waitUntilReady();
      }
    } catch (error) {
      await queues.close();
      throw error;
    }
    return queues;
  }

  async add({ queue, data, jobId, runAt }: Job, now: Date): Promise<void> {
    const delay = runAt ? Math.max(0, runAt.getTime() - now.getTime()) : 0;
    await this.queue(queue).add(queue, data, { ...FORGET, jobId, delay });
  }

  /**
   * For a job that is due and may be lost. One that a dead process took keeps its id until BullMQ finds it stalled,
   * which a clock that ran ahead puts off by as much, so the first id that nobody has taken is used.
   */
  async addAgain(job: NamedJob, now: Date): Promise<void> {
    const queue = this.queue(job.queue);
    let { jobId } = job;
    for (let number = 1; (await queue.getJobState(jobId)) === 'active'; number++)
      jobId = `${job.jobId}-again-${number}`;
    await this.add({ ...job, jobId }, now);
  }

  /** Makes the queue's repeating jobs exactly these. Call it regularly, and it also mends them. */
  setSchedules<Name extends QueueName>(name: Name, wanted: Schedule<JobData[Name]>[]): Promise<void> {
    const schedules = this.schedules.get(name) ?? new Schedules(this.queue(name), FORGET);
    this.schedules.set(name, schedules);
    return schedules.set(wanted);
  }

  consume<Name extends QueueName>(
    name: Name,
    concurrency: number,
    handle: (data: JobData[Name]) => Promise<void>,
  ): Consumer {
    const running = new Set<Promise<void>>();
    let isClosing = false;
    const process = async ({ data }: { data: unknown }): Promise<void> => {
      if (isClosing) return;
      const handling = handle(data as JobData[Name]);
      running.add(handling);
      await handling.finally(() => running.delete(handling));
    };

    const worker = keepWorking(() => this.backend.worker(name, process, concurrency), this.log);
    return {
      async close() {
        isClosing = true;
        const closed = worker.close();
        await Promise.allSettled(running);
        await patiently(closed);
      },
    };
  }

  /** How many jobs each queue holds in each state. */
  async depths(): Promise<{ queue: string; state: string; count: number }[]> {
    const depths = QUEUE_NAMES.map(async (queue) => {
      const counts = await this.queue(queue).getJobCounts('waiting', 'active', 'delayed');
      return Object.entries(counts).map(([state, count]) => ({ queue, state, count }));
    });
    return (await Promise.all(depths)).flat();
  }

  /** Fails when the queue cannot be reached. */
  async ping(): Promise<void> {
    await this.queue('control').isPaused();
  }

  async close(): Promise<void> {
    await patiently(Promise.all([...this.queues.values()].map((queue) => queue.close())));
    await patiently(this.backend.close());
  }

  private queue(name: QueueName): Queue {
    let queue = this.queues.get(name);
    if (!queue) {
      queue = this.backend.queue(name);
      queue.on('error', (error) => {
        this.log.warn('queue error', { queue: name, error: error.message });
      });
      this.queues.set(name, queue);
    }
    return queue;
  }
}
